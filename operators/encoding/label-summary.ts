import { Fitted, periodic } from "../../src/core/state/fitted.js";
import * as is from "../../src/stats/forms.js";
import { Moments } from "../../src/stats/moments/moments.js";
import { Quantiles } from "../../src/stats/quantiles/quantiles.js";
import type { Saveable } from "../../src/stats/saveable.js";
import { checkForm } from "../../src/stats/shape.js";

/** What a target encoder knows of some labels: their moments and, if it is asked for, one quantile. */
export class LabelSummary implements Saveable<unknown[]> {
  readonly moments = new Moments();
  private readonly ranked: { readonly seen: Quantiles; readonly quantile: Fitted<number> } | undefined;

  constructor(quantile: number | undefined) {
    if (quantile === undefined) return;
    const seen = new Quantiles();
    this.ranked = {
      seen,
      quantile: new Fitted(
        () => seen.quantile(quantile),
        periodic(),
        () => {},
      ),
    };
  }

  /** The mean, or the quantile in its place. */
  get center(): number {
    return this.ranked === undefined ? this.moments.mean : this.ranked.quantile.value;
  }

  /** The same, for a look that must not change when the quantile is next refreshed. */
  peekCenter(): number {
    return this.ranked === undefined ? this.moments.mean : this.ranked.quantile.peek();
  }

  add(label: number): void {
    this.moments.add(label);
    this.ranked?.seen.add(label);
    this.ranked?.quantile.tick();
  }

  merge(other: LabelSummary): void {
    const theirs = other.parts();
    for (const [i, part] of this.parts().entries()) part.merge?.(theirs[i]);
  }

  save(): unknown[] {
    return this.parts().map((part) => part.save());
  }

  load(saved: unknown[]): void {
    checkForm("labels", saved, is.list(is.anything, this.parts().length));
    for (const [i, part] of this.parts().entries()) part.load(saved[i]);
  }

  private parts(): Saveable[] {
    return this.ranked === undefined ? [this.moments] : [this.moments, this.ranked.seen, this.ranked.quantile];
  }
}
