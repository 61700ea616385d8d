import type { Shape } from "../data/batch.js";
import { type Cell, cellText } from "../data/cell.js";
import type { Layout, OutputColumn, Sink } from "../data/layout.js";
import { BadRow, quote } from "../errors.js";
import { sift } from "./chain.js";
import { checkTakesErrors } from "./error-rows.js";
import { FRESH_UNIT } from "./fresh-rows.js";
import { Layouts } from "./layouts.js";
import type { Environment, Schema } from "./schema.js";

interface Route {
  readonly shape: Shape;
  readonly layout: Layout;
  /** Why no row of this shape can be written. */
  readonly fault: BadRow | undefined;
  /** The input's fields that give way to an object of their name, in the rows where they are null. */
  readonly inTheWay: readonly OutputColumn[];
  /** The layouts without some of those, by their places. */
  readonly cleared: Map<string, Layout>;
}

function isHollow(cell: Cell): boolean {
  return cell === null || cell === undefined || (typeof cell === "object" && cellText(cell) === "{}");
}

/** Hands the rows that leave the last step to the sink, with a layout for their shape. */
export class SinkStage {
  private readonly routes = new WeakMap<Shape, Route>();
  private readonly seen = new WeakSet<Shape>();
  private latest: Route | undefined;
  private readonly layouts: Layouts;

  constructor(
    schema: Schema,
    private readonly environment: Environment,
    private readonly sink: Sink,
  ) {
    this.layouts = new Layouts(schema, environment.intake);
  }

  write(): void {
    const { frame, journal } = this.environment;
    const { batch } = frame;
    if (this.latest?.shape !== batch.shape) this.latest = this.routes.get(batch.shape) ?? this.route(batch.shape);
    const { layout, fault } = this.latest;
    const screen = fault === undefined ? this.sink.screen?.(layout, batch) : () => fault;
    if (screen !== undefined) sift(this.environment, screen);
    journal.tally.rowsOut += frame.count;
    if (fault !== undefined) return;
    if (this.latest.inTheWay.length > 0 && frame.count > 0) this.writeNested(this.latest);
    else this.sink.write(layout, batch, frame.rows, frame.count);
  }

  /** With `geo.lat` filled in, `{"geo": null}` becomes `{"geo": {"lat": 10}}`. Any other value there must stay. */
  private writeNested({ layout, inTheWay, cleared }: Route): void {
    const { batch, rows, count } = this.environment.frame;
    for (let i = 0; i < count; i++) {
      const hollow = inTheWay.filter(({ at }) => isHollow(batch.cell(at, rows[i])));
      const key = hollow.map(({ at }) => at).join();
      const own = cleared.get(key) ?? layout.without(hollow);
      cleared.set(key, own);
      this.sink.write(own, batch, rows.subarray(i, i + 1), 1);
    }
  }

  private route(shape: Shape): Route {
    const { intake, journal } = this.environment;
    if (journal.inPlace !== undefined) checkTakesErrors(this.sink);
    if (journal.tally.rowsOut === 0 && intake.lacking(shape).length > 0) this.warnOfLacking(shape);
    const clash = this.layouts.clash(shape);
    const fault =
      clash === undefined
        ? undefined
        : new BadRow("the pipeline makes a column of this name, and the row has one already", clash);
    const layout = this.layouts.of(shape);
    const route = { shape, layout, fault, inTheWay: this.layouts.inTheWay(layout), cleared: new Map() };
    // Among sparse rows most shapes come once, and to keep a layout for each would be most of the run's memory.
    if (this.seen.has(shape)) this.routes.set(shape, route);
    else this.seen.add(shape);
    return route;
  }

  /** Fields come and go in JSON, so one that is absent is a gap. But a first row that has another in its place is suspect. */
  private warnOfLacking(shape: Shape): void {
    const { intake, journal } = this.environment;
    if (shape.dialect.unit === FRESH_UNIT || intake.lateColumns(shape).length === 0) return;
    const names = intake.lacking(shape).map(({ name }) => quote(name));
    journal.warn(
      `the first row lacks ${names.join(", ")}, which the pipeline reads as missing. Check that this is the right input.`,
    );
  }
}
