/** A regular expression as a tree. Its leaves stay source text, since the runtime knows best what they match. */
export type Term =
  | { readonly kind: "character" | "assertion"; readonly source: string; readonly flags: string }
  | { readonly kind: "sequence" | "choice"; readonly terms: readonly Term[] }
  | { readonly kind: "group"; readonly index: number; readonly body: Term }
  | { readonly kind: "look"; readonly behind: boolean; readonly negated: boolean; readonly body: Term }
  | { readonly kind: "reference"; readonly group: number | string; readonly flags: string }
  | Repeat;

export interface Repeat {
  readonly kind: "repeat";
  readonly min: number;
  readonly max: number;
  readonly lazy: boolean;
  readonly body: Term;
  /** The numbers of the groups in the body, from the first up to the last, which is not one of them. */
  readonly groups: readonly [number, number];
}

export interface Syntax {
  readonly root: Term;
  /** Each group's name, if it has one. Group 0 is the whole match. */
  readonly names: readonly (string | undefined)[];
}

const QUANTIFIER = /(?:([*+?])|\{(\d+)(,?)(\d*)\})(\??)/y;
const OPENING = /\((?:\?(?:(<?)([=!])|<([^>]+)>|([a-z]*)-?([a-z]*):))?/y;
const ASSERTION = /[$^]|\\[bB]/y;
const REFERENCE = /\\(?:([1-9]\d*)|k<([^>]+)>)/y;
const CLASS = /\[(?:\\.|[^\\\]])*\]/sy;
const CODE_POINT = /\\(?:[pPu]\{[^}]*\}|u[dD][89abAB]..\\u[dD][c-fC-F]..|u....|x..|c.|.)|./suy;
const CODE_UNIT = /\\(?:u[\da-f]{4}|x[\da-f]{2}|c[a-z]|[0-3][0-7]{0,2}|[4-7][0-7]?|[^c])|./isy;

/** Parses an expression that the runtime has accepted, and so need not look for mistakes. */
export function parsePattern({ source, flags: given, unicode }: RegExp): Syntax {
  // The empty alternative always matches, and a match lists every group.
  const all = new RegExp(`|${source}`, unicode ? "u" : "").exec("") as RegExpExecArray;
  const names: (string | undefined)[] = [undefined];
  let at = 0;

  function take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = at;
    const match = token.exec(source);
    if (match !== null) at = token.lastIndex;
    return match;
  }

  function choice(flags: string): Term {
    const options: Term[][] = [[]];
    while (at < source.length && source[at] !== ")") {
      if (take(/\|/y)) options.push([]);
      else options[options.length - 1].push(repeated(flags));
    }
    const terms = options.map((option): Term => ({ kind: "sequence", terms: option }));
    return terms.length === 1 ? terms[0] : { kind: "choice", terms };
  }

  function repeated(flags: string): Term {
    const firstGroup = names.length;
    const body = group(flags) ?? reference(flags) ?? leaf(flags);
    const quantifier = take(QUANTIFIER);
    if (quantifier === null) return body;
    const [, sign, least, comma, most, lazy] = quantifier;
    const min = Number(least ?? sign === "+");
    const max = sign === "?" ? 1 : comma === "" ? min : Number(most || Number.POSITIVE_INFINITY);
    return { kind: "repeat", min, max, lazy: lazy === "?", body, groups: [firstGroup, names.length] };
  }

  function group(flags: string): Term | undefined {
    const opening = take(OPENING);
    if (opening === null) return undefined;
    const [, behind, look, name, added, removed = ""] = opening;
    const index = look === undefined && added === undefined ? names.push(name) - 1 : undefined;
    const body = choice([...new Set(flags + (added ?? ""))].filter((flag) => !removed.includes(flag)).join(""));
    at++;
    if (look !== undefined) return { kind: "look", behind: behind === "<", negated: look === "!", body };
    return index === undefined ? body : { kind: "group", index, body };
  }

  /** In the older syntax, a reference to no group is an octal escape or a plain letter. */
  function reference(flags: string): Term | undefined {
    const start = at;
    const [, number, name] = take(REFERENCE) ?? [];
    if (Number(number) < all.length) return { kind: "reference", group: Number(number), flags };
    if (name !== undefined && all.groups !== undefined) return { kind: "reference", group: name, flags };
    at = start;
    return undefined;
  }

  function leaf(flags: string): Term {
    const assertion = take(ASSERTION);
    if (assertion !== null) return { kind: "assertion", source: assertion[0], flags };
    const [text] = take(CLASS) ?? (take(unicode ? CODE_POINT : CODE_UNIT) as RegExpExecArray);
    return { kind: "character", source: text === "\\" ? "\\\\" : text, flags };
  }

  return { root: choice(given.replace(/[^imsu]/g, "")), names };
}

export function mayBeEmpty(term: Term): boolean {
  if (term.kind === "sequence") return term.terms.every(mayBeEmpty);
  if (term.kind === "choice") return term.terms.some(mayBeEmpty);
  if (term.kind === "repeat") return term.min === 0 || mayBeEmpty(term.body);
  return term.kind === "group" ? mayBeEmpty(term.body) : term.kind !== "character";
}
