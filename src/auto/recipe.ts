import type { StepSpec } from "../core/spec/plan.js";

/** The places in a pipeline, in the order in which they run. A column has one step at most in each. */
const SLOTS = [
  "read",
  "windows",
  "compare",
  "flag",
  "trend",
  "parts",
  "cycle",
  "measure",
  "lower",
  "words",
  "combine",
  "mean",
  "count",
  "spread",
  "drop",
  "code",
  "encode",
  // Categories that come out as text, for the trees. Only the search numbers them, for its own.
  "native",
  "fill",
  "impute",
  "cap",
  "pair",
  "shape",
  "expand",
  "cross",
  "scale",
  "oneHot",
  "select",
  "project",
] as const;
export type Slot = (typeof SLOTS)[number];

const MAKE_NUMBERS: readonly Slot[] = [
  "windows",
  "flag",
  "trend",
  "cycle",
  "measure",
  "words",
  "mean",
  "count",
  "spread",
  "encode",
];

type Params = Readonly<Record<string, unknown>>;

/** What makes an encoder put its result beside its column. */
const BESIDE: Readonly<Record<string, Params>> = {
  OneHotEncoder: { dropOriginal: false },
  HashEncoder: { dropOriginal: false },
  OrdinalEncoder: { suffix: "_code" },
  CountEncoder: { suffix: "_share" },
  TargetEncoder: { suffix: "_mean", dropOriginal: false },
};

interface Entry {
  readonly slot: Slot;
  readonly transformer: string;
  readonly params: Params;
  /** Undefined for a step that picks its own columns. */
  readonly column?: string;
}

/** What is done to each column. It is immutable, and columns that are treated alike come out as one step. */
export class Recipe {
  /** `numbers` are the input's numeric features. No step changes or drops the columns that are `passed` on. */
  constructor(
    private readonly numbers: readonly string[],
    private readonly passed: readonly string[],
    private readonly entries: readonly Entry[] = [],
  ) {}

  /** Gives these columns a step, in place of the one that they had in its slot. */
  set(slot: Slot, columns: readonly string[], transformer: string, params: Params = {}): Recipe {
    const added = columns.flatMap((column): Entry[] => {
      if (!this.passed.includes(column)) return [{ slot, transformer, params, column }];
      if (slot === "drop" || slot === "code") return [];
      return [{ slot, transformer, params: { ...BESIDE[transformer], ...params }, column }];
    });
    return this.with([...this.clear(slot, columns).entries, ...added]);
  }

  /** Takes these columns out of the slot's steps. */
  clear(slot: Slot, columns: readonly string[]): Recipe {
    return this.with(this.entries.filter((entry) => entry.slot !== slot || !columns.includes(entry.column ?? "")));
  }

  /** Makes this the slot's only step. */
  only(slot: Slot, transformer: string, params: Params = {}): Recipe {
    return this.with(this.entries.filter((entry) => entry.slot !== slot)).add(slot, transformer, params);
  }

  add(slot: Slot, transformer: string, params: Params): Recipe {
    return this.with([...this.entries, { slot, transformer, params }]);
  }

  /** Takes these columns out of every step after they are read and flagged. */
  reset(columns: readonly string[]): Recipe {
    const stays = ({ slot, column = "" }: Entry): boolean =>
      slot === "read" || slot === "flag" || !columns.includes(column);
    return this.with(this.entries.filter(stays));
  }

  paramsOf(slot: Slot, column: string): Params | undefined {
    return this.entries.find((entry) => entry.slot === slot && entry.column === column)?.params;
  }

  columnsIn(slot: Slot): string[] {
    return this.entries.flatMap((entry) => (entry.slot === slot ? (entry.column ?? []) : []));
  }

  /** The steps of the pipeline file. */
  steps(): StepSpec[] {
    return SLOTS.filter((slot) => slot !== "native").flatMap((slot) => this.stepsIn(slot));
  }

  /** The steps for the sample, whose cells have their types already, and which is given its windows. */
  sampleSteps(): StepSpec[] {
    return SLOTS.slice(SLOTS.indexOf("compare")).flatMap((slot) => this.stepsIn(slot));
  }

  stepsIn(slot: Slot): StepSpec[] {
    if ((slot === "impute" || slot === "scale") && !this.hasNumbers) return [];
    const alike = new Map<string, Entry[]>();
    for (const entry of this.entries.filter((entry) => entry.slot === slot)) {
      const key = JSON.stringify([entry.transformer, entry.params]);
      alike.set(key, [...(alike.get(key) ?? []), entry]);
    }
    return [...alike.values()].map((group) => {
      const columns = group.flatMap(({ column }) => column ?? []).sort();
      const params = { ...(columns.length > 0 && { columns }), ...group[0].params };
      return { transformer: group[0].transformer, ...(Object.keys(params).length > 0 && { params }) };
    });
  }

  private with(entries: readonly Entry[]): Recipe {
    return new Recipe(this.numbers, this.passed, entries);
  }

  /** Whether the imputer and the scaler have anything to work on. */
  private get hasNumbers(): boolean {
    const stays = (column: string): boolean => !this.paramsOf("drop", column) && !this.paramsOf("code", column);
    return this.numbers.some(stays) || this.entries.some(({ slot }) => MAKE_NUMBERS.includes(slot));
  }
}
