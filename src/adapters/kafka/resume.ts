import { DataError, PipelineError } from "../../core/errors.js";
import { newestIn } from "./checkpoints.js";
import type { Place } from "./client.js";
import type { Extent } from "./cluster.js";
import type { Bookmark } from "./group-offsets.js";
import { nameOf, type Start } from "./partition.js";
import type { Records } from "./state-topic.js";
import type { Template } from "./template.js";

/** What the brokers know of a partition. */
export interface Traces {
  readonly records: Records;
  readonly bookmark: Bookmark | undefined;
  readonly extent: Extent;
  /** Where to start if the group has never been here. */
  readonly firstOffset: number;
  readonly carryOver: boolean;
}

/** Where a partition goes on. The newest checkpoint is the truth, wherever the group's offset may be. */
export function startOf(
  place: Place,
  template: Template,
  { records, bookmark, extent, firstOffset, carryOver }: Traces,
): Start {
  const name = nameOf(place);
  const warmupEnd = bookmark?.clock?.decisions.find(([, , stages]) => stages !== undefined)?.[0];
  const checkpoint = newestIn(records, warmupEnd);
  if (checkpoint === undefined && bookmark?.saved) {
    throw new DataError(
      `${name}: the checkpoint at offset ${bookmark.offset} is gone from the state topic, which must be compacted and keep its partitions. Name a new state topic to learn afresh from there.`,
    );
  }
  const isChanged = checkpoint !== undefined && !template.made(checkpoint.snapshot);
  if (isChanged && !carryOver) {
    throw new PipelineError(
      `${name}: the pipeline has changed since the checkpoint at offset ${checkpoint.offset}. Run the old one, pass --carry-over to keep the state of the steps that are the same, name a new state topic to learn afresh from there, or start a new group.`,
    );
  }
  const offset = checkpoint?.offset ?? bookmark?.offset ?? Math.max(firstOffset, extent.low);
  if (offset > extent.high) {
    throw new DataError(
      `${name}: the group is at offset ${offset}, but the partition ends at ${extent.high}. If the topic was made anew, start a new group.`,
    );
  }
  return {
    ...place,
    offset,
    snapshot: checkpoint?.snapshot,
    isChanged,
    clock: isChanged ? undefined : bookmark?.clock,
  };
}

/**
 * Throws if messages from `offset` on were deleted unread. A transaction ends in a marker that takes an offset and is
 * never delivered, so the loss of just one is no proof.
 */
export function checkRetention(place: Place, offset: number, { low }: Extent, warn: (message: string) => void): void {
  const name = nameOf(place);
  if (low === offset + 1) {
    warn(`${name}: retention has removed offset ${offset}. Unless it ended a transaction, one message is lost.`);
  } else if (low > offset) {
    throw new DataError(
      `${name}: retention has removed offsets ${offset} to ${low - 1} before they were processed. Start a new group to go on without them.`,
    );
  }
}
