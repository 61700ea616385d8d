import { type Column, type InputColumn, Output } from "../data/column.js";
import type { Chain } from "../run/chain.js";
import { Journal } from "../run/journal.js";
import { type SavedStage, Stage } from "../run/stage.js";
import type { Classes } from "../run/target.js";
import { isFitted, type Plan, type PlannedStep } from "../spec/plan.js";
import { restoreChain, type SavedChain, saveChain } from "./engine-state.js";
import { type Packed, pack, unpack } from "./pack.js";
import { checksum } from "./snapshot.js";

/** A step's state, with what must be the same for another step to take it. */
interface Offer {
  /** The operator and its options; and all that decides which values it sees. */
  readonly kind: string;
  readonly signature: string;
  readonly classes: Classes;
  readonly state: Packed;
  /** The step's label, if rows or open windows may wait in its state. */
  readonly holder?: string | undefined;
}

/** What a changed pipeline may take from the checkpoint of the old one. It is plain data, and is saved until it is used. */
export interface Legacy {
  readonly columns: InputColumn[];
  readonly rows: number;
  readonly offers: Offer[];
}

/** Two 32-bit sums, so that no two steps are taken for one by chance. */
const digest = (value: unknown): string => checksum(value) + checksum([0, value]);

function kindOf({ definition, options, label }: PlannedStep): string {
  // A lateness may change its length, and still sort the rows that wait.
  return digest([definition.name, definition.name === "Lateness" ? label : JSON.parse(JSON.stringify(options))]);
}

/** Says of each stage of a chain, in turn, what decides its state. Steps with equal signatures may share one. */
class Signer {
  private readonly byLabel = new Map<string, string>();

  /** In models, what a step has learnt is part of what the later ones read. */
  constructor(private readonly withLearning: boolean) {}

  /** `before` are the stages that it follows. Ask before it is bound. */
  sign(stage: Stage, before: readonly Stage[]): string {
    const { main, step } = stage;
    const { seed, nullValues, dateFormat, labelDelay, labelTime, labelId } = main.environment.settings;
    const column = ({ name, type, store, lineage }: Column): unknown =>
      store instanceof Output ? [name, type, this.byLabel.get(lineage?.step ?? "")] : [name, type, store.name];
    const filters = before.filter(({ choosesRows, step: { label } }) => choosesRows && label.startsWith("step"));
    const seesLabels = [...main.read.keys()].includes(main.schema.target ?? "");
    const signature = digest([
      kindOf(step),
      [...main.read.values()].map(column),
      main.keys.map(({ name }) => name),
      filters.map((filter) => this.byLabel.get(filter.step.label)),
      [isFitted(step) || step.options.seed !== undefined ? seed : 0, nullValues, dateFormat],
      seesLabels ? [labelDelay, labelTime, labelId] : [],
    ]);
    const learnt = this.withLearning && isFitted(step) ? pack(main.saveLearning()).data : [];
    this.byLabel.set(step.label, digest([signature, learnt]));
    return signature;
  }
}

/** The values that held rows carry are those of every column that steps have written, by position. */
function writtenBefore({ main }: Stage): string {
  return digest(main.schema.columns.filter(({ store }) => store instanceof Output).map(({ name }) => name));
}

export function legacyOf(saved: SavedChain, plan: Plan, forModel: boolean): Legacy {
  const signer = new Signer(forModel);
  const signatures = new Map<Stage, string>();
  const chain = restoreChain(saved, plan, new Journal({}, true), (stage, _, { stages }) => {
    signatures.set(stage, signer.sign(stage, stages));
  });
  const offers = chain.stages.map((stage): Offer => {
    const held = stage.holdsInputRows ? ` ${writtenBefore(stage)}` : "";
    return {
      kind: kindOf(stage.step),
      signature: `${signatures.get(stage)}${held}`,
      classes: stage.classes,
      state: pack(stage.save()),
      holder: stage.holdsInputRows || stage.main.fresh !== undefined ? stage.step.label : undefined,
    };
  });
  return { columns: saved.columns, rows: saved.rows, offers };
}

/** Hands a legacy out to the stages of a new chain, in their order. */
export class Heirs {
  private readonly signer: Signer;
  private readonly offers: Offer[];

  constructor(legacy: Legacy, forModel: boolean = false) {
    this.signer = new Signer(forModel);
    this.offers = [...legacy.offers];
  }

  /** A stage for the step with the state that it inherits, if there is any. */
  stageFor(step: PlannedStep, chain: Chain): Stage | undefined {
    const own = kindOf(step);
    const likely = this.offers.find(({ kind }) => kind === own);
    if (likely === undefined) return undefined;
    const stage = new Stage(step, chain.schema, chain.environment, likely.classes);
    const state = this.claim(stage, chain);
    if (state !== undefined) stage.inherit(state);
    return state && stage;
  }

  /** The state of the old step that was the same and read the same. Ask for every stage, before it is bound. */
  claim(stage: Stage, chain: Chain): SavedStage | undefined {
    const signature = this.signer.sign(stage, chain.stages);
    const fitting = [signature, `${signature} ${writtenBefore(stage)}`];
    const place = this.offers.findIndex((offer) => fitting.includes(offer.signature));
    return place < 0 ? undefined : unpack(this.offers.splice(place, 1)[0].state);
  }
}

/** A model's chain again, with the history of each step that the legacy has one for. */
export function inheritHistory(model: Chain, plan: Plan, legacy: Legacy): Chain {
  const heirs = new Heirs(legacy, true);
  return restoreChain(
    { ...saveChain(model), rows: legacy.rows },
    plan,
    model.environment.journal,
    (stage, _, chain) => {
      const state = heirs.claim(stage, chain);
      if (state !== undefined && stage.step.learns === "history") stage.inherit(state);
    },
  );
}

/** The labels of the old steps that held rows back, and have no heir among these stages. */
function holdersLeftOut({ offers }: Legacy, stages: readonly Stage[]): string[] {
  const taken = stages.filter(({ isCarried }) => isCarried).map(({ step }) => kindOf(step));
  return offers.flatMap(({ kind, holder }) => {
    const place = taken.indexOf(kind);
    if (place >= 0) taken.splice(place, 1);
    return place < 0 && holder !== undefined ? [holder] : [];
  });
}

/** Says which steps with any state go on, which start afresh, and whose held rows are lost. */
export function carryOverNotice({ stages, pending }: Chain, isModel: boolean, legacy: Legacy | undefined): string {
  const hasState = (step: PlannedStep): boolean => (isModel ? step.learns === "history" : step.learns !== "nothing");
  const labels = (carried: boolean): string[] =>
    stages.filter(({ step, isCarried }) => hasState(step) && isCarried === carried).map(({ step }) => step.label);
  const afresh = [...labels(false), ...pending.filter(hasState).map(({ label }) => label)];
  const holders = legacy === undefined ? "" : holdersLeftOut(legacy, stages).join(", ");
  const loss = holders && ` Any rows or open windows that the old ${holders} still held are left out.`;
  return `the pipeline has changed. Carried over: ${labels(true).join(", ") || "nothing"}. Starting afresh: ${afresh.join(", ") || "nothing"}.${loss}`;
}
