// Ways of writing a program that compiled against the first release.
import {
  defineOperator,
  lag,
  minMaxScaler,
  type Operator,
  oneHotEncoder,
  Pipeline,
  type PipelineOptions,
  pca,
  type Row,
  rolling,
  type Step,
  type StepSpec,
  standardScaler,
  z,
} from "fe-stream";
import { toOperator } from "fe-stream/rxjs";
import { toTransform, toWebStream } from "fe-stream/streams";
import { map, type OperatorFunction, of } from "rxjs";
import { expectTypeOf } from "vitest";
import { type Event, event } from "./event.js";

declare const text: string;
declare const texts: string[];
declare const options: PipelineOptions;
declare const known: Step[];
declare const specs: StepSpec[];

new Pipeline<Event>([rolling({ columns: texts, window: text, functions: texts, by: text, keyTtl: `${text}m` })], {
  key: texts,
  time: text,
});
new Pipeline<Event>(known, options);
new Pipeline<Event>(specs);
new Pipeline<Event>([]);
new Pipeline<Event>([{ transformer: "PCA", name: "p", params: { nComponents: 1 } }, lag({ columns: "pca_0" })]);
new Pipeline<Event>([...known, lag({ columns: "made" })]);
new Pipeline<Event>([lag(), ...known, lag({ columns: "made" })]);
new Pipeline<Event>([known[0], lag({ columns: "made" })]);
new Pipeline<Event>([lag(), lag(), lag(), lag(), lag(), lag(), lag(), lag(), pca(), lag({ columns: "pca_0" })]);
new Pipeline([lag({ columns: "any" })]);
new Pipeline<Row>([lag({ columns: "any" })]);
new Pipeline<{ tags: Record<string, number>; extra: unknown }>([lag({ columns: ["tags.a", "extra.b"] })]);
new Pipeline<{ a: number } | { b: number }>([lag({ columns: ["a", "b"] })]);

interface Tree {
  size: number;
  left?: Tree;
}
new Pipeline<Tree>([lag({ columns: "left.left.left.left.left.size" })]);

const growing = [standardScaler({ columns: "delay" })];
growing.push(oneHotEncoder(), pca(), known[0], lag({ columns: "pca_0" }));
new Pipeline<Event>(growing);
new Pipeline<Event>([standardScaler, minMaxScaler].map((make) => make({ columns: "delay" })));

export function scale<In extends object>(params: Parameters<typeof standardScaler>[0]): Pipeline<In> {
  return new Pipeline<In>([standardScaler(params), lag({ columns: "x" })], { key: "k" });
}
export const bounded = <In extends Event>() => new Pipeline<In>([lag({ columns: "delay" })]);
export const keyed = <Key extends keyof Event>(by: Key, all: Key[]) => new Pipeline<Event>([lag({ by, columns: all })]);
export const ofAny = <In extends object>(by: keyof In & string) => new Pipeline<In>([lag({ by })], { key: by });
export const lagOf = <Name extends string>(name: Name, span: Name) =>
  new Pipeline<Event>([lag({ columns: name, keyTtl: span })]);

export const named: Pipeline<Event, { score: number }> = new Pipeline([standardScaler()]);
export const plain: Pipeline<Event> = new Pipeline<Event>([standardScaler()]);
export const loaded: Pipeline<Event> = Pipeline.fromJSON<Event>(text);
new Pipeline<Event>([standardScaler()]).inverseTransform([{ air_time: 1 }]);
expectTypeOf(new Pipeline([standardScaler()])).toEqualTypeOf<Pipeline>();
expectTypeOf(new Pipeline<Event, { x: 1 }>([standardScaler()]).finish()).toEqualTypeOf<{ x: 1 }[]>();
export const isPipeline = (value: unknown): string[] => (value instanceof Pipeline ? value.featureNames() : []);
export class Untyped extends Pipeline {}
export class Typed extends Pipeline<Event, Row> {}

const own = defineOperator({
  name: "Own",
  summary: "Has options that only look like those of others.",
  learns: "nothing",
  options: { by: z.string(), window: z.string() },
  example: { params: { by: "sum", window: "hann" }, input: [], output: [] },
  create: () => ({ bind: () => () => {} }),
});
new Pipeline<Event>([own({ by: "sum", window: "hann" }), lag({ columns: "made" })]);
export const operator: Operator<{ by: z.ZodString; window: z.ZodString }> = own;

export const piped: OperatorFunction<Event, { score: number }> = toOperator([standardScaler()]);
of(event).pipe(
  toOperator(plain),
  map((row) => row.anything),
);
of(event).pipe(toOperator([pca(), lag({ columns: "pca_0" })], options));
toTransform(known, options);
toWebStream<Event, { x: number }>(known);

declare const some: { columns?: string[]; keyTtl?: "1h" | "1d"; by?: "city" | undefined };
new Pipeline<Event>([lag(some), lag({ ...some, periods: 2 }), lag(undefined), lag(text ? { by: "city" } : {})]);
new Pipeline<Event>([text ? lag() : standardScaler(), ...(text ? [pca()] : []), lag({ columns: "pca_0" })]);
new Pipeline<Event>([lag({ by: undefined }, "a name")] as const);
