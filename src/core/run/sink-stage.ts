import type { Shape } from "../data/batch.js";
import { type Column, Output } from "../data/column.js";
import { isEpoch } from "../data/declared-types.js";
import { Layout, type OutputColumn, type Sink } from "../data/layout.js";
import { BadRow, quote } from "../errors.js";
import { sift } from "./chain.js";
import type { Environment, Schema } from "./schema.js";

interface Route {
  readonly shape: Shape;
  readonly layout: Layout;
  /** Why no row of this shape can be written. */
  readonly fault: BadRow | undefined;
}

/** A column that nothing writes to. */
const GAPS = new Output("empty", { nonFinite: 0 });

/** Hands the rows that leave the last step to the sink, with a layout for their shape. */
export class SinkStage {
  private readonly routes = new WeakMap<Shape, Route>();
  private latest: Route | undefined;

  constructor(
    private readonly schema: Schema,
    private readonly environment: Environment,
    private readonly sink: Sink,
  ) {}

  write(): void {
    const { frame, journal } = this.environment;
    const { batch } = frame;
    if (this.latest?.shape !== batch.shape) this.latest = this.routes.get(batch.shape) ?? this.route(batch.shape);
    const { layout, fault } = this.latest;
    const screen = fault === undefined ? this.sink.screen?.(layout, batch) : () => fault;
    if (screen !== undefined) sift(this.environment, screen);
    journal.tally.rowsOut += frame.count;
    if (fault === undefined) this.sink.write(layout, batch, frame.rows, frame.count);
  }

  private route(shape: Shape): Route {
    const { intake, journal } = this.environment;
    if (journal.tally.rowsOut === 0 && intake.lacking(shape).length > 0) this.warnOfLacking(shape);
    const own = this.schema.columns.map((column) => this.outputColumn(column, shape));
    const outputColumns = own.filter(({ output, at }) => output !== undefined || at >= 0 || !shape.dialect.fixed);
    const late = this.schema.open ? intake.lateColumns(shape) : [];
    for (const at of late)
      outputColumns.push({
        name: shape.names[at],
        path: shape.paths[at],
        type: "empty",
        output: undefined,
        at,
        late: true,
      });
    const names = new Set(own.map(({ name }) => name));
    const clash = late.map((at) => shape.names[at]).find((name) => names.has(name));
    const fault =
      clash === undefined
        ? undefined
        : new BadRow("the pipeline makes a column of this name, and the row has one already", clash);
    const { paired, target } = this.schema;
    const route = { shape, layout: new Layout(outputColumns, intake.reader, paired ? target : undefined), fault };
    this.routes.set(shape, route);
    return route;
  }

  private outputColumn({ name, path, type, store, supplied }: Column, shape: Shape): OutputColumn {
    const input = store instanceof Output ? store.origin?.input : store;
    const at = input === undefined ? -1 : this.environment.intake.placeOf(input, shape);
    const standIn = supplied && at < 0 ? GAPS : undefined;
    const output = store instanceof Output ? store : standIn;
    const declared = input?.declared;
    if (declared === undefined) return { name, path, type, output, at, late: false };
    // A declaration cannot tell `a.b` from `b` within `a`, but the row can. And an epoch goes out as the number it is.
    const ownPath = !shape.dialect.fixed && shape.names[at] === name ? shape.paths[at] : path;
    const isCount = output === undefined && isEpoch({ declared });
    return { name, path: ownPath, type: isCount ? "number" : type, declared, output, at, late: false };
  }

  /** Fields come and go in JSON, so one that is absent is a gap. But a first row that has another in its place is suspect. */
  private warnOfLacking(shape: Shape): void {
    const { intake, journal } = this.environment;
    if (intake.lateColumns(shape).length === 0) return;
    const names = intake.lacking(shape).map(({ name }) => quote(name));
    journal.warn(
      `the first row lacks ${names.join(", ")}, which the pipeline reads as missing. Check that this is the right input.`,
    );
  }
}
