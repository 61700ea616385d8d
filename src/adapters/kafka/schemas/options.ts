import * as z from "zod";
import { PipelineError } from "../../../core/errors.js";
import type { RegistryOptions } from "./registry.js";

/** They are flags too. */
export const schemaFlags = {
  schemaRegistry: z
    .string()
    .min(1)
    .optional()
    .describe("The URL of a schema registry, for Avro and JSON Schema in Confluent's framing."),
  inFormat: z
    .enum(["registry", "json"])
    .optional()
    .describe("With a registry, the input is in its framing, unless this says plain json."),
  outFormat: z
    .enum(["avro", "json-schema", "json"])
    .optional()
    .describe("With a registry, what the output topic gets. Default: avro."),
};

export const registryAuth = z.strictObject({ username: z.string(), password: z.string() });

type Given = z.output<z.ZodObject<typeof schemaFlags>> & { readonly outTopic?: string | undefined };

export interface SchemaSettings extends RegistryOptions {
  readonly url: string;
  readonly inFormat: NonNullable<Given["inFormat"]>;
  readonly outFormat: NonNullable<Given["outFormat"]>;
}

/** Undefined without a registry. No error shows the URL or the credentials. */
export function schemaSettingsOf(given: Given, options: RegistryOptions): SchemaSettings | undefined {
  const { schemaRegistry: url, outTopic, inFormat, outFormat } = given;
  if (url === undefined) {
    if ([inFormat, outFormat].every((format) => format === undefined || format === "json")) return undefined;
    throw new PipelineError("kafka: a format other than json needs a schema registry. Give its URL.");
  }
  if (!/^https?:\/\/[^?#]+$/i.test(url) || !URL.canParse(url))
    throw new PipelineError("kafka: the schema registry's URL must be like https://HOST:PORT.");
  if (new URL(url).username !== "" || new URL(url).password !== "") {
    throw new PipelineError(
      "kafka: the schema registry's URL may not hold a password. Set SCHEMA_REGISTRY_USERNAME and SCHEMA_REGISTRY_PASSWORD, or in code schemaRegistryAuth.",
    );
  }
  if (!registryAuth.optional().safeParse(options.auth).success)
    throw new PipelineError("kafka: schemaRegistryAuth needs a username and a password, and nothing else.");
  if (outTopic === undefined && (outFormat ?? "json") !== "json")
    throw new PipelineError(`kafka: only an output topic can take ${outFormat}. Name one.`);
  const written = outTopic === undefined ? "json" : (outFormat ?? "avro");
  return { ...options, url, inFormat: inFormat ?? "registry", outFormat: written };
}
