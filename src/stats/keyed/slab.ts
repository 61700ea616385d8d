import { enlarged } from "./enlarged.js";
import type { UndoLog } from "./undo-log.js";

/** The least power of two that is no less than `count`. */
export function roomFor(count: number): number {
  return count <= 1 ? 1 : 1 << (32 - Math.clz32(count - 1));
}

/** Blocks of records in one array, each with room for a power of two of them. A freed block serves the next of its size. */
export class Slab {
  /** It may be replaced whenever a block is taken. */
  cells = new Float64Array(0);
  private used = 0;
  private readonly spare: number[][] = Array.from({ length: 33 }, () => []);

  constructor(
    protected readonly width: number,
    protected readonly undo: UndoLog,
  ) {}

  reserve(records: number): void {
    this.cells = enlarged(this.cells, records * this.width);
  }

  /** Returns where the block starts. */
  take(room: number): number {
    const at = this.takeForGood(room);
    if (this.undo.isActive) this.undo.add(() => this.free(at, room));
    return at;
  }

  /** The same for a block that stays taken when the row is undone. */
  takeForGood(room: number): number {
    const spare = this.spare[Math.clz32(room)].pop();
    if (spare !== undefined) return spare;
    const at = this.used;
    this.used += room * this.width;
    this.cells = enlarged(this.cells, this.used);
    return at;
  }

  /** A row that will be undone frees nothing: the block is still needed. */
  free(at: number, room: number): void {
    if (room > 0 && !this.undo.isActive) this.spare[Math.clz32(room)].push(at);
  }
}
