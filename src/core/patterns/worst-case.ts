import { mayBeEmpty, type Repeat, type Term } from "./syntax.js";

/** A set of characters has a bit for each of these, and one for all others. With them, `\s` and `\S` do not overlap. */
const PROBES = [
  ...Array.from({ length: 128 }, (_, code) => String.fromCharCode(code)),
  ..."\u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff",
];
const MAY_MATCH_OTHERS = /^\.$|^\[\^|\\[DSWpPux0-7]|[^ -~]/;
const ANY = -1n;

/** Bounds the ways to match in a text of length n: `factor` times the ways to choose `degree` places in it. */
interface Ways {
  readonly factor: number;
  readonly degree: number;
}

const ONE: Ways = { factor: 1, degree: 0 };
const EACH_PLACE: Ways = { factor: 1, degree: 1 };
const times = (a: Ways, b: Ways): Ways => ({ factor: a.factor * b.factor, degree: a.degree + b.degree });

/**
 * The length of the longest text on which a backtracking engine is sure to take at most `steps` steps.
 * A choice that the next character settles costs nothing, since every wrong turn fails at once. Any other multiplies
 * the ways to match, and within a repetition does so for each round, which is what makes `(a+)+` exponential.
 */
export function longestSafeText(root: Term, steps: number): number {
  const survey = new Survey();
  const ways = survey.ways(root, 0n, false);
  // Each way is followed for up to the length of the text, and from each place unless the start is anchored.
  const { factor, degree } = [ways, survey.detours, EACH_PLACE, isAnchored(root) ? ONE : EACH_PLACE].reduce(times);
  let length = 0;
  for (let stride = 2 ** 30; stride >= 1; stride /= 2) {
    let work = factor;
    for (let k = 1; k <= degree && work <= steps; k++) work *= (length + stride + k) / k;
    if (work <= steps) length += stride;
  }
  return factor > steps ? -1 : length;
}

function isAnchored(term: Term | undefined): boolean {
  if (term?.kind === "sequence") return isAnchored(term.terms[0]);
  if (term?.kind === "choice") return term.terms.every(isAnchored);
  if (term?.kind === "group") return isAnchored(term.body);
  return term?.kind === "assertion" && term.source === "^" && !term.flags.includes("m");
}

class Survey {
  /** What lookarounds and references may add to each step. They are never backtracked into. */
  detours = ONE;
  private readonly sets = new Map<string, bigint>();

  /** `next` is what may follow the term. In a lookbehind, which is read `backwards`, no choice counts as settled. */
  ways(term: Term, next: bigint, backwards: boolean): Ways {
    if (term.kind === "group") return this.ways(term.body, next, backwards);
    if (term.kind === "repeat") return this.repeat(term, next, backwards);
    if (term.kind === "choice") return this.choice(term.terms, next, backwards);
    if (term.kind === "reference") this.detour(ONE);
    if (term.kind === "look") this.detour(this.ways(term.body, 0n, term.behind));
    if (term.kind !== "sequence") return ONE;
    let ways = ONE;
    let after = next;
    for (const part of [...term.terms].reverse()) {
      ways = times(ways, this.ways(part, after, backwards));
      after = this.first(part, after);
    }
    return ways;
  }

  private detour(ways: Ways): void {
    this.detours = [this.detours, ways, EACH_PLACE].reduce(times);
  }

  private choice(options: readonly Term[], next: bigint, backwards: boolean): Ways {
    let isOpen = backwards || options.filter(mayBeEmpty).length > 1;
    let seen = 0n;
    for (const option of options) {
      const first = this.first(option, next);
      isOpen ||= (seen & first) !== 0n;
      seen |= first;
    }
    return options
      .map((option) => this.ways(option, next, backwards))
      .reduce((a, b) => ({
        factor: isOpen ? a.factor + b.factor : Math.max(a.factor, b.factor),
        degree: Math.max(a.degree, b.degree),
      }));
  }

  private repeat({ min, max, body }: Repeat, next: bigint, backwards: boolean): Ways {
    const first = this.first(body, 0n);
    const round = this.ways(body, max > 1 ? first | next : next, backwards);
    const isPlain = round.factor === 1 && round.degree === 0;
    if (!isPlain && max > 100) return { factor: Number.POSITIVE_INFINITY, degree: 0 };
    const rounds = isPlain ? ONE : { factor: round.factor ** max, degree: round.degree * max };
    const isOpen = min < max && (backwards || mayBeEmpty(body) || (first & next) !== 0n);
    if (!isOpen) return rounds;
    return times(rounds, max > 100 ? EACH_PLACE : { factor: max - min + 1, degree: 0 });
  }

  /** The characters that the term can start with, when `next` may follow it. */
  private first(term: Term, next: bigint): bigint {
    if (term.kind === "character") return this.setOf(term.source, term.flags);
    if (term.kind === "group") return this.first(term.body, next);
    if (term.kind === "repeat") return this.first(term.body, next) | (term.min === 0 ? next : 0n);
    if (term.kind === "sequence") return term.terms.reduceRight((after, part) => this.first(part, after), next);
    if (term.kind === "choice") return term.terms.reduce((set, option) => set | this.first(option, next), 0n);
    return term.kind === "reference" ? ANY : next;
  }

  private setOf(source: string, flags: string): bigint {
    let set = this.sets.get(`${flags}/${source}`);
    if (set === undefined) {
      const character = new RegExp(source, flags);
      const bits = [MAY_MATCH_OTHERS.test(source), ...PROBES.map((probe) => character.test(probe))];
      set = BigInt(`0b${bits.map(Number).join("")}`);
      this.sets.set(`${flags}/${source}`, set);
    }
    return set;
  }
}
