import type { Saveable } from "../../stats/saveable.js";
import { checkShape } from "../../stats/shape.js";
import { Leaf } from "./leaf.js";
import { isKeyword, isValue, tokenize, wildcardFor } from "./tokens.js";

/** What stands at a place in a template: a token of every line, a masked value, or tokens that have differed. */
const [WORD, VALUE, WIDENED] = [0, 1, 2];

/** A template's tokens, each with its kind. It is never changed: widening makes another. */
interface Pattern {
  readonly tokens: readonly string[];
  readonly kinds: readonly number[];
  readonly text: string;
}

/** A template as it is, or as it would be with one more line. */
export interface Template {
  readonly id: number;
  pattern: Pattern;
  count: number;
}

interface SavedDrain {
  lastId: number;
  /** Least recently used first. */
  templates: { id: number; count: number; tokens: readonly string[]; kinds: readonly number[] }[];
}

function patternOf(tokens: readonly string[], kinds = tokens.map((token) => (isValue(token) ? VALUE : WORD))): Pattern {
  return { tokens, kinds, text: tokens.join("") };
}

/** Drain's tree, as one key: lines are compared only if they agree in length and in their first word. */
function leafKey(tokens: readonly string[]): string {
  const first = tokens.findIndex((token) => !isValue(token));
  return `${tokens.length} ${first} ${tokens[first] ?? ""}`;
}

function covers({ tokens, kinds }: Pattern, line: readonly string[]): boolean {
  for (let i = line.length - 1; i >= 0; i--) if (kinds[i] !== WIDENED && tokens[i] !== line[i]) return false;
  return true;
}

/** The most tokens in which a line can differ from a pattern that is `least` similar. The margin is for rounding. */
function mostLost(line: readonly string[], least: number): number {
  return Math.floor((1 - least) * line.length + 1e-9);
}

/**
 * The share of words that the pattern would have left if it took in the line; 0 as soon as that must be under `least`.
 * What has been widened before counts against it, so a template cannot wear away a word at a time.
 */
function similarity({ tokens, kinds }: Pattern, line: readonly string[], least: number): number {
  const limit = mostLost(line, least);
  let kept = 0;
  let lost = 0;
  for (let i = 0; i < line.length; i++) {
    if (kinds[i] !== WIDENED && tokens[i] === line[i]) kept += Number(kinds[i] === WORD);
    else if (++lost > limit) return 0;
  }
  return lost === 0 ? 1 : kept / (kept + lost);
}

function differsInKeyword({ tokens, kinds }: Pattern, line: readonly string[]): boolean {
  return line.some(
    (token, i) =>
      kinds[i] === WORD && token !== tokens[i] && !isValue(token) && (isKeyword(token) || isKeyword(tokens[i])),
  );
}

function widen({ tokens, kinds }: Pattern, line: readonly string[]): Pattern {
  const stays = (i: number): boolean => kinds[i] === WIDENED || tokens[i] === line[i];
  return patternOf(
    tokens.map((token, i) => (stays(i) ? token : wildcardFor(token, line[i]))),
    kinds.map((kind, i) => (stays(i) ? kind : WIDENED)),
  );
}

/**
 * Finds the templates of log lines in one pass, after He, Zhu, Zheng and Lyu, "Drain: an online log parsing approach
 * with fixed depth tree", 2017. Unlike theirs, it masks by general rules, and never makes a wildcard of a keyword.
 */
export class Drain implements Saveable<SavedDrain> {
  private lastId = 0;
  /** Least recently used first. */
  private readonly byId = new Map<number, Template>();
  private readonly leaves = new Map<string, Leaf<Template>>();

  constructor(
    private readonly leastSimilarity: number,
    private readonly capacity: number,
  ) {}

  get evicted(): number {
    return this.lastId - this.byId.size;
  }

  get templates(): Template[] {
    return [...this.byId.values()].sort((a, b) => a.id - b.id);
  }

  get(id: number): Template | undefined {
    return this.byId.get(id);
  }

  /** The template that the line fits as it stands. */
  match(line: string): Template | undefined {
    const tokens = tokenize(line);
    return this.covering(this.candidates(tokens), tokens);
  }

  /** The line's template as it would be with the line. Nothing changes until that is given to `accept`. */
  propose(line: string): Template {
    const tokens = tokenize(line);
    const candidates = this.candidates(tokens);
    const known = this.covering(candidates, tokens);
    if (known) return { id: known.id, pattern: known.pattern, count: known.count + 1 };
    const near = this.nearest(candidates, tokens, (pattern) => !differsInKeyword(pattern, tokens));
    if (near) return { id: near.id, pattern: widen(near.pattern, tokens), count: near.count + 1 };
    return { id: this.lastId + 1, pattern: patternOf(tokens), count: 1 };
  }

  accept({ id, pattern, count }: Template): void {
    const known = this.byId.get(id);
    if (known) {
      if (known.pattern !== pattern) this.leaves.get(leafKey(pattern.tokens))?.change(known, pattern);
      known.count = count;
      this.byId.delete(id);
      this.byId.set(id, known);
      return;
    }
    if (this.byId.size === this.capacity) this.evict();
    const template = { id, pattern, count };
    this.lastId = id;
    this.byId.set(id, template);
    this.addToLeaf(template);
  }

  /** Forgets everything, the ids that were given included. */
  reset(): void {
    if (this.lastId > 0) this.load({ lastId: 0, templates: [] });
  }

  save(): SavedDrain {
    const templates = Array.from(this.byId.values(), ({ id, count, pattern: { tokens, kinds } }) => {
      return { id, count, tokens, kinds };
    });
    return { lastId: this.lastId, templates };
  }

  load(saved: SavedDrain): void {
    checkShape("log templates", saved, { lastId: "number", templates: "list" });
    this.lastId = saved.lastId;
    this.byId.clear();
    this.leaves.clear();
    for (const template of saved.templates) {
      checkShape("a log template", template, { id: "number", count: "number", tokens: "list", kinds: "list" });
      const { id, count, tokens, kinds } = template;
      this.byId.set(id, { id, pattern: patternOf(tokens, [...kinds]), count });
    }
    for (const template of this.templates) this.addToLeaf(template);
  }

  /** In order of id, so that a tie goes to the older template. */
  private candidates(tokens: readonly string[]): readonly Template[] {
    return this.leaves.get(leafKey(tokens))?.candidates(tokens, mostLost(tokens, this.leastSimilarity)) ?? [];
  }

  private covering(among: readonly Template[], tokens: readonly string[]): Template | undefined {
    const all = among.filter(({ pattern }) => covers(pattern, tokens));
    return all.length > 1 ? this.nearest(all, tokens, () => true) : all[0];
  }

  private nearest(
    among: readonly Template[],
    tokens: readonly string[],
    allows: (pattern: Pattern) => boolean,
  ): Template | undefined {
    let best: Template | undefined;
    let least = this.leastSimilarity;
    for (const template of among) {
      const share = similarity(template.pattern, tokens, least);
      if ((best ? share > least : share >= least) && allows(template.pattern)) [best, least] = [template, share];
    }
    return best;
  }

  private addToLeaf(template: Template): void {
    const key = leafKey(template.pattern.tokens);
    const leaf = this.leaves.get(key) ?? new Leaf();
    leaf.add(template);
    this.leaves.set(key, leaf);
  }

  private evict(): void {
    const [oldest] = this.byId.values();
    const key = leafKey(oldest.pattern.tokens);
    const leaf = this.leaves.get(key);
    leaf?.remove(oldest);
    if (leaf?.size === 0) this.leaves.delete(key);
    this.byId.delete(oldest.id);
  }
}
