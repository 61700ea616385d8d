type Params = Readonly<Record<string, unknown>>;

/** What takes the place of a transformer. `theirs` is its name, with the arguments for which that holds: `Name(mode="a")`. */
export type EquivalentRow = readonly [theirs: string, ours: string, params?: Params, difference?: string];

/** Another library, and the transformers of it that an operator stands for. */
export interface OtherLibrary {
  readonly name: string;
  /** What holds for many of its rows. */
  readonly notes: string;
  readonly rows: readonly EquivalentRow[];
  /** Its names run in a pipeline file, so the help on an operator lists them too. */
  readonly isAccepted?: boolean;
}

export interface Equivalent {
  readonly library: OtherLibrary;
  /** The transformer's name alone. */
  readonly name: string;
  /** The name with its arguments, if the row has any. */
  readonly theirs: string;
  readonly ours: string;
  readonly params: Params;
  readonly difference: string | undefined;
}

/** Writes a step in the way that the user is writing them. */
export type StepSpelling = (operator: string, params?: Params) => string;

export function equivalentsIn(library: OtherLibrary): Equivalent[] {
  return library.rows.map(([theirs, ours, params = {}, difference]) => {
    return { library, name: theirs.split("(")[0], theirs, ours, params, difference };
  });
}

/** A sentence for each step that the equivalents lead to: `For FastICA of scikit-learn, use ica.` */
export function adviceOn(equivalents: readonly Equivalent[], spell: StepSpelling): string {
  const sources = new Map<string, string[]>();
  for (const [i, { library, theirs, ours, params }] of equivalents.entries()) {
    const step = spell(ours, params);
    const source = library === equivalents[i - 1]?.library ? theirs : `${theirs} of ${library.name}`;
    sources.set(step, [...(sources.get(step) ?? []), source]);
  }
  return Array.from(sources, ([step, names]) => `For ${names.join(" or ")}, use ${step}.`).join(" ");
}
