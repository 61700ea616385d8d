import { readFileSync } from "node:fs";
import * as z from "zod";
import { PipelineError } from "../../core/errors.js";
import { type TokenSource, tokenProvider } from "./oauth.js";
import { registryAuth } from "./schemas/options.js";

const path = z.string().min(1).optional();

const configSchema = z.strictObject({
  clientId: z.string().default("fe-stream"),
  ssl: z
    .union([z.boolean(), z.strictObject({ ca: path, cert: path, key: path, passphrase: z.string().optional() })])
    .default(false),
  sasl: z
    .strictObject({
      mechanism: z
        .string()
        .toLowerCase()
        .pipe(z.enum(["plain", "scram-sha-256", "scram-sha-512", "oauthbearer"]))
        .default("plain"),
      username: z.string().optional(),
      password: z.string().optional(),
      tokenFile: path,
      tokenEndpoint: z.url({ protocol: /^https?$/ }).optional(),
      scope: z.string().optional(),
    })
    .refine(
      ({ mechanism, tokenFile, tokenEndpoint }) =>
        [tokenFile, tokenEndpoint].filter(Boolean).length === (mechanism === "oauthbearer" ? 1 : 0),
      "the mechanism oauthbearer, and no other, takes either tokenFile or tokenEndpoint",
    )
    .refine(
      ({ username, password, tokenFile }) =>
        tokenFile !== undefined || (username !== undefined && password !== undefined),
      "it needs a username and a password",
    )
    .optional(),
  schemaRegistry: registryAuth.optional(),
  librdkafka: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])).optional(),
});

/** How to reach the brokers, in terms that suit either client. */
export type ClientConfig = z.output<typeof configSchema>;

const section = z.looseObject({}).optional();
const withSections = z.looseObject({ sasl: section, schemaRegistry: section });

/** The environment's credentials go over the file's. An error names the setting and never shows its value. */
export function parseClientConfig(document: unknown, env: NodeJS.ProcessEnv): ClientConfig {
  const given = check(withSections, document ?? {});
  const overlaid = (name: "sasl" | "schemaRegistry", prefix: string): object => {
    const [username, password] = [env[`${prefix}_USERNAME`], env[`${prefix}_PASSWORD`]];
    if (!username && !password) return {};
    return { [name]: { ...given[name], ...(username && { username }), ...(password && { password }) } };
  };
  return check(configSchema, {
    ...given,
    ...overlaid("sasl", "KAFKA_SASL"),
    ...overlaid("schemaRegistry", "SCHEMA_REGISTRY"),
  });
}

function check<Schema extends z.ZodType>(schema: Schema, document: unknown): z.output<Schema> {
  const { data, error } = schema.safeParse(document);
  if (error === undefined) return data;
  const [{ path, code, message }] = error.issues;
  // With a space missing after its colon, YAML takes a password for part of a key.
  const fault = code === "unrecognized_keys" ? "it has a setting that is not known" : message;
  throw new PipelineError(
    `${["the client's settings", ...path].join(": ")}: ${fault}. They are clientId, ssl (ca, cert, key, passphrase), sasl (mechanism, username, password, tokenFile, tokenEndpoint, scope), schemaRegistry (username, password) and librdkafka.`,
  );
}

/** A client's error may quote its settings. */
export function withoutSecrets(text: string, { ssl, sasl, librdkafka = {} }: ClientConfig): string {
  const passedOn = Object.entries(librdkafka).filter(([name]) =>
    /password|secret|passphrase|key\.pem|\.config$/.test(name),
  );
  const secrets = [
    sasl?.password,
    typeof ssl === "object" && ssl.passphrase,
    ...passedOn.map(([, value]) => `${value}`),
  ];
  return secrets.reduce<string>((safe, secret) => (secret ? safe.replaceAll(secret, "***") : safe), text);
}

/** Both clients take this. */
function saslOf(sasl: NonNullable<ClientConfig["sasl"]>): object {
  const { mechanism, username, password } = sasl;
  if (mechanism !== "oauthbearer") return { mechanism, username, password };
  return { mechanism, oauthBearerProvider: tokenProvider(sasl as TokenSource) };
}

export function kafkaJsConfig(brokers: string[], { clientId, ssl, sasl, librdkafka }: ClientConfig): object {
  if (librdkafka !== undefined) {
    throw new PipelineError("kafkajs has no use for librdkafka settings. Install @confluentinc/kafka-javascript.");
  }
  const read = (file: string | undefined): Buffer | undefined => (file === undefined ? undefined : readFileSync(file));
  const tls = typeof ssl === "object" ? { ...ssl, ca: read(ssl.ca), cert: read(ssl.cert), key: read(ssl.key) } : ssl;
  // Its log is off: it calls every rebalance an error, and whatever it gives up on is thrown.
  return { brokers, clientId, ssl: tls, sasl: sasl && saslOf(sasl), logLevel: 0, connectionTimeout: 10_000 };
}

/** This client logs some faults and keeps trying, so its errors go to `warn`. */
export function confluentConfig(
  brokers: string[],
  { clientId, ssl, sasl, librdkafka }: ClientConfig,
  warn: (message: string) => void,
): object {
  const ignore = (): void => {};
  const logger = {
    // Without its thread and its timing, a fault that comes again is the same message.
    error: (message: string): void => warn(message.replace(/^\[thrd:[^\]]*\]: | \(after \d+ms in state .*\)$/g, "")),
    warn: ignore,
    info: ignore,
    debug: ignore,
    setLogLevel: ignore,
    namespace: () => logger,
  };
  const { ca, cert, key, passphrase } = typeof ssl === "object" ? ssl : {};
  const files = {
    "ssl.ca.location": ca,
    "ssl.certificate.location": cert,
    "ssl.key.location": key,
    "ssl.key.password": passphrase,
  };
  return {
    kafkaJS: { brokers, clientId, ssl: ssl !== false, ...(sasl && { sasl: saslOf(sasl) }), logLevel: 1, logger },
    ...Object.fromEntries(Object.entries(files).filter(([, value]) => value !== undefined)),
    ...librdkafka,
  };
}
