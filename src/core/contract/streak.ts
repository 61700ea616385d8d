/** If a third of all rows were odd, and they came in any order, so many in a row would be one in 10^14. */
const TELLING = 30;

/**
 * Tells a sorted or shifted input from one that is odd now and then, by odd rows that follow one another.
 * It serves only to warn, once a run, and so is no part of a step's state.
 */
export class Streak {
  private length = 0;
  private hasTold = false;

  constructor(private readonly tell: (rows: number) => void) {}

  extend(): void {
    if (++this.length < TELLING || this.hasTold) return;
    this.hasTold = true;
    this.tell(TELLING);
  }

  end(): void {
    this.length = 0;
  }
}
