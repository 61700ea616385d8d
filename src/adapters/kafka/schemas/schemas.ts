import { BadRow, DataError, messageOf, PipelineError } from "../../../core/errors.js";
import type { Plan } from "../../../core/spec/plan.js";
import type { Field } from "../../../formats/columnar/types.js";
import type { InMessage, OutMessage } from "../client.js";
import { type AvroInput, avroInput } from "./avro-input.js";
import { framed, schemaIdOf } from "./framing.js";
import { jsonSchemaFields } from "./json-schema-input.js";
import type { SchemaSettings } from "./options.js";
import type { OutputFormat } from "./output-columns.js";
import { type Registered, Registry } from "./registry.js";
import { type Encoded, RowEncoder } from "./row-encoder.js";

/** That of Avro, or a JSON Schema. */
export type InputSchema = AvroInput | { readonly fields: readonly Field[] };

const NOT_FRAMED = new BadRow(
  "the value is not in the schema registry's framing, which starts with a zero byte and an id; plain JSON needs --in-format json",
);
/** Rows whose fields are their data would fill the registry. */
const MOST_OUTPUT_SCHEMAS = 200;

function inputSchemaOf(id: number, { schemaType, schema, references }: Registered): InputSchema | BadRow {
  if (schemaType !== "AVRO" && schemaType !== "JSON")
    return new BadRow(`schema ${id} is ${schemaType}, and only Avro and JSON Schema can be read`);
  try {
    const others = new Map(Array.from(references, ([name, text]) => [name, JSON.parse(text) as unknown]));
    if (schemaType === "JSON") return { fields: jsonSchemaFields(JSON.parse(schema), others) };
    return avroInput(JSON.parse(schema), others.values()) ?? new BadRow(`schema ${id} is not that of a record`);
  } catch (error) {
    throw new DataError(`schema registry: schema ${id} cannot be read: ${messageOf(error)}.`);
  }
}

/** What a worker knows of the registry. It asks before a pipeline reads and after it writes, since that has no I/O. */
export class Schemas {
  private readonly registry: Registry;
  private readonly inputs = new Map<number, InputSchema | BadRow>();
  /** They are asked for again with the next messages, and so cannot pile up. */
  private readonly unknown = new Set<number>();
  private readonly outputIds = new Map<string, number>();

  constructor(private readonly settings: SchemaSettings) {
    this.registry = new Registry(settings.url, settings);
  }

  get framesInput(): boolean {
    return this.settings.inFormat === "registry";
  }

  check({ settings }: Plan): void {
    if (settings.onError === "report" && this.settings.outFormat !== "json")
      throw new PipelineError("kafka: the output's schema has no place for reports of bad rows. Name a rejects topic.");
  }

  /** One for each partition. Undefined if the output is plain JSON. */
  encoder(precision: number | undefined): RowEncoder | undefined {
    const { outFormat } = this.settings;
    return outFormat === "json" ? undefined : new RowEncoder(outFormat, precision);
  }

  /** Gets the schemas that these messages are the first to have. */
  async fetchFor(messages: readonly InMessage[]): Promise<void> {
    if (!this.framesInput) return;
    this.unknown.clear();
    for (const { value } of messages) {
      const id = value === null ? undefined : schemaIdOf(value);
      if (id === undefined || this.inputs.has(id) || this.unknown.has(id)) continue;
      const registered = await this.registry.schemaOf(id);
      if (registered === undefined) this.unknown.add(id);
      else this.inputs.set(id, inputSchemaOf(id, registered));
    }
  }

  /** The schema that a value was written with, or why it has none. */
  writerOf(value: Buffer): InputSchema | BadRow {
    const id = schemaIdOf(value);
    if (id === undefined) return NOT_FRAMED;
    const schema = this.inputs.get(id);
    if (schema !== undefined) return schema;
    if (this.unknown.has(id)) return new BadRow(`the registry has no schema with the id ${id}`);
    throw new Error(`schema ${id} was not fetched`);
  }

  /** The messages for a topic, once their schemas are registered under its subject. */
  async frame(
    topic: string,
    outputs: readonly OutMessage[],
    encoded: ReadonlyMap<Buffer, Encoded>,
  ): Promise<OutMessage[]> {
    const messages: OutMessage[] = [];
    for (const output of outputs) {
      let { value } = output;
      const row = value && encoded.get(value);
      if (value && row) {
        const id = this.outputIds.get(row.format.schema) ?? (await this.register(topic, row.format));
        value = framed(id, row.body ?? value);
      }
      messages.push({ ...output, value });
    }
    return messages;
  }

  private async register(topic: string, { schemaType, schema }: OutputFormat): Promise<number> {
    if (this.outputIds.size >= MOST_OUTPUT_SCHEMAS) {
      throw new DataError(
        `schema registry: the output has had ${MOST_OUTPUT_SCHEMAS} schemas, since new fields keep coming. Declare them with --types, or select the columns to write.`,
      );
    }
    const id = await this.registry.register(`${topic}-value`, schemaType, schema);
    this.outputIds.set(schema, id);
    return id;
  }
}
