import { type Batch, whereIs } from "../../core/data/batch.js";
import { cellText } from "../../core/data/cell.js";
import { Output } from "../../core/data/column.js";
import { DataError, PipelineError, quote } from "../../core/errors.js";
import { normalised } from "../../core/input/decoders.js";
import type { Chain } from "../../core/run/chain.js";
import type { Stage } from "../../core/run/stage.js";
import { type Partitioner, partitionOf } from "./partitioners.js";

/** The column that is taken for the messages' key: the first of the input's by which a step keeps history. */
function keyColumnOf({ stages }: Chain): string | undefined {
  const keys = stages.flatMap(({ main }) => (main.keepsHistoryByKey ? main.keys : []));
  return keys.find(({ store }) => !(store instanceof Output))?.name;
}

/** It spoils the stage, so ask one that is to be thrown away. */
function holdsRows(stage: Stage): boolean {
  if (!stage.holdsInputRows) return false;
  stage.finish();
  return stage.holder?.reload(0) === true;
}

/** A row in a model came from no message, and belongs to no one partition. `chain` is spoilt. */
export function checkHoldsNoRows({ stages }: Chain): void {
  const holding = stages.find(holdsRows);
  if (holding === undefined) return;
  throw new PipelineError(
    `${holding.step.label} still holds rows of the model's input, which no partition can take. Fit it again without holding rows back (--lateness 0), or pass --no-keep-history.`,
  );
}

/** The keys of a model's history that belong to one partition. */
export class KeyShare {
  private readonly column: string | undefined;

  constructor(
    private readonly chain: Chain,
    private readonly partitioner: Partitioner | "none",
    private readonly partition: number,
    private readonly partitions: number,
  ) {
    this.column = partitioner === "none" ? undefined : keyColumnOf(chain);
  }

  /** Forgets the other partitions' keys. A step that is not keyed by the column keeps all its history. */
  keepOwn(): void {
    let isFresh = false;
    for (const { main, step } of this.chain.stages) {
      // After a step that makes rows of its own, its keys are columns that it wrote.
      const part = main.keys.findIndex(
        ({ name, store }) => name === this.column && (isFresh || !(store instanceof Output)),
      );
      if (main.keepsHistoryByKey && part >= 0)
        main.retainKeys(
          (key) => this.homeOf(main.keys.length === 1 ? key : (JSON.parse(key)[part] ?? "")) === this.partition,
        );
      else if (main.fresh !== undefined && this.partitions > 1) {
        throw new PipelineError(
          `${step.label}: the model's open windows cannot be shared out, since they are not kept by the messages' key. Every partition would write them. Pass --no-keep-history.`,
        );
      }
      isFresh ||= main.fresh !== undefined;
    }
  }

  /** A key that is not where its history went would get wrong features in silence. */
  check(batch: Batch): void {
    const { column = "", partition, partitioner } = this;
    const at = this.column === undefined ? -1 : batch.shape.names.indexOf(column);
    for (let row = 0; at >= 0 && row < batch.length; row++) {
      const key = normalised(cellText(batch.cell(at, row) ?? ""));
      if (key === "" || this.homeOf(key) === partition) continue;
      throw new DataError(
        `${whereIs(batch.shape.dialect, batch.line(row))}: by ${partitioner}, the model's history of ${quote(column)} ${quote(key)} belongs to partition ${this.homeOf(key)}. ` +
          "Start a new group with the producers' --partitioner, or with none, which gives every partition all of the history.",
      );
    }
  }

  private homeOf(key: string): number {
    return this.partitioner === "none" ? this.partition : partitionOf(key, this.partitioner, this.partitions);
  }
}
