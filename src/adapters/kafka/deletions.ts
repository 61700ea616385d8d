import type { InMessage } from "./client.js";
import { rawOf, sourceIn } from "./sources.js";

export type SavedDeletions = [offset: string, raw: string][];

const MOST_KEPT = 10_000;

/**
 * The tombstones that were passed on while rows were held. If an earlier row of the same key comes out after one, it
 * would bring the key back to life in a compacted topic, so the tombstone has to follow it again.
 */
export class Deletions {
  private readonly byKey = new Map<string | undefined, InMessage>();

  constructor(saved: SavedDeletions = []) {
    for (const [offset, raw] of saved) this.add({ ...sourceIn(raw), offset });
  }

  add(tombstone: InMessage): void {
    const { byKey } = this;
    const key = tombstone.key?.toString("latin1");
    byKey.delete(key);
    byKey.set(key, tombstone);
    if (byKey.size > MOST_KEPT) byKey.delete(byKey.keys().next().value);
  }

  /** The tombstone that has overtaken the message of this key and offset. */
  after(key: Buffer | null, offset: number): InMessage | undefined {
    const tombstone = this.byKey.size === 0 ? undefined : this.byKey.get(key?.toString("latin1"));
    return Number(tombstone?.offset) > offset ? tombstone : undefined;
  }

  clear(): void {
    this.byKey.clear();
  }

  save(): SavedDeletions {
    return Array.from(this.byKey.values(), (tombstone) => [tombstone.offset, rawOf(tombstone)]);
  }
}
