/** Below this many members, to look at them all is faster than an index. */
const LEAST_INDEXED = 32;

interface Member {
  readonly id: number;
  pattern: { readonly tokens: readonly string[] };
}

/** The templates of one length and first word. Free text can put thousands in a leaf, so a large one indexes their tokens. */
export class Leaf<Template extends Member> {
  /** In order of id. */
  private readonly members: Template[] = [];
  /** For each position, the templates that have each token there. */
  private index: Map<string, Set<Template>>[] | undefined;

  get size(): number {
    return this.members.length;
  }

  add(template: Template): void {
    this.members.push(template);
    if (this.index !== undefined) this.list(template);
    else if (this.size >= LEAST_INDEXED) {
      this.index = template.pattern.tokens.map(() => new Map());
      for (const member of this.members) this.list(member);
    }
  }

  remove(template: Template): void {
    this.members.splice(this.members.indexOf(template), 1);
    this.unlist(template);
  }

  change(template: Template, pattern: Template["pattern"]): void {
    this.unlist(template);
    template.pattern = pattern;
    this.list(template);
  }

  /**
   * In order of id, all that differ from the line in at most `mostLost` places, and perhaps others. Such a template
   * agrees with the line in one of any `mostLost` + 1 places, so those with the rarest tokens are enough.
   */
  candidates(line: readonly string[], mostLost: number): readonly Template[] {
    if (this.index === undefined || mostLost >= line.length) return this.members;
    const lists = this.index.map((byToken, i) => byToken.get(line[i]) ?? new Set<Template>());
    const rarest = lists.sort((a, b) => a.size - b.size).slice(0, mostLost + 1);
    if (4 * rarest.reduce((total, { size }) => total + size, 0) > this.size) return this.members;
    return [...new Set(rarest.flatMap((list) => [...list]))].sort((a, b) => a.id - b.id);
  }

  private list(template: Template): void {
    this.index?.forEach((byToken, i) => {
      const token = template.pattern.tokens[i];
      byToken.set(token, (byToken.get(token) ?? new Set<Template>()).add(template));
    });
  }

  private unlist(template: Template): void {
    this.index?.forEach((byToken, i) => {
      const token = template.pattern.tokens[i];
      const list = byToken.get(token);
      if (list?.delete(template) && list.size === 0) byToken.delete(token);
    });
  }
}
