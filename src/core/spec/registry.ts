import type { OperatorDefinition } from "../contract/operator.js";
import { PipelineError, quote } from "../errors.js";
import { foldName, nearest } from "../names.js";
import { adviceOn, type Equivalent, type StepSpelling } from "./equivalents.js";
import { type Extras, NO_EXTRAS } from "./extras.js";

/** Anything that carries an operator's definition: the operator itself, or a step. */
export interface Registered {
  readonly definition: OperatorDefinition;
}

/** The contents of a pipeline file, not yet checked. */
type Written = Record<string, unknown> & { readonly steps: readonly unknown[] };

/** Writes the steps that have another library's names as ours. */
export type Translator = (spec: Written, registry: Registry) => Written;

const OWN = "Give one of your own with operators (--operators FILE).";

function asInFile(operator: string, params: object = {}): string {
  return Object.keys(params).length === 0 ? operator : `${operator} with ${JSON.stringify(params)}`;
}

/** The operators that a name can refer to, and the names that other libraries have for them. */
export class Registry {
  readonly adopted: OperatorDefinition[] = [];
  private readonly byName: Map<string, OperatorDefinition>;

  constructor(
    readonly definitions: readonly OperatorDefinition[],
    private readonly equivalents: readonly Equivalent[] = [],
    readonly translate: Translator = (spec) => spec,
    readonly extras: Extras = NO_EXTRAS,
  ) {
    this.byName = new Map(definitions.map((definition) => [foldName(definition.name), definition]));
  }

  /** These and a user's own, which come first where a name is shared. */
  with(operators: readonly Registered[] = []): Registry {
    return new Registry(
      [...this.definitions, ...operators.map(({ definition }) => definition)],
      this.equivalents,
      this.translate,
      this.extras,
    );
  }

  /** As `with`, but in place: for the command, whose process has one registry. */
  adopt(operators: readonly Registered[]): void {
    for (const { definition } of operators) {
      this.adopted.push(definition);
      this.byName.set(foldName(definition.name), definition);
    }
  }

  find(name: string): OperatorDefinition | undefined {
    return this.byName.get(foldName(name));
  }

  /** What takes the place of the transformers that have this name in other libraries. */
  equivalentsOf(name: string): Equivalent[] {
    return this.equivalents.filter((equivalent) => foldName(equivalent.name) === foldName(name));
  }

  /** `spell` writes the step that an error suggests. */
  get(name: string, spell: StepSpelling = asInFile): OperatorDefinition {
    const definition = this.find(name);
    if (definition !== undefined) return definition;
    throw new PipelineError(`no operator ${quote(name)}. ${this.advice(name, spell)}`);
  }

  private advice(name: string, spell: StepSpelling): string {
    if (this.extras === NO_EXTRAS)
      return "With fe-stream/core, give the operators that a pipeline names, or steps of theirs, as { operators }.";
    if (name === "MapRows" || name === "FilterRows")
      return "That step calls a function, so only the library can run it. Derive and Filter take expressions.";
    const namesOf = (named: readonly { name: string }[]): string[] => named.map((item) => item.name);
    const meant = nearest(name, [...namesOf([...this.byName.values()]), ...namesOf(this.equivalents)]);
    if (meant === undefined) return `\`fe-stream list\` shows them all. ${OWN}`;
    // A model's operator is no slip, however near another's name is.
    if (this.find(meant) !== undefined)
      return `Did you mean ${quote(spell(meant))}?${spell === asInFile ? ` ${OWN}` : ""}`;
    const equivalents = this.equivalentsOf(meant);
    const differs = equivalents.some(({ difference }) => difference !== undefined);
    return adviceOn(equivalents, spell) + (differs ? ` \`fe-stream help ${meant}\` says what differs.` : "");
  }
}
