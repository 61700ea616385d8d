import { DataError, messageOf } from "../../core/errors.js";

/** The protocol's error codes, which both clients pass on. The negative ones are librdkafka's own. */
const CODES = {
  /** Of a topic, a group, the cluster and a transactional id; and credentials that were refused. */
  denied: [29, 30, 31, 53, 58, -169],
  tooLarge: [10, 18],
  /** Brokers before 2.4 call an invalid record corrupt. */
  invalidRecord: [87, 2],
  /** A codec that the client was built without, or data that it cannot unpack. */
  undecodable: [-170, -198],
  fatal: [-150],
};

/** The error that the others wrap. An admin request fails with a list of errors, one a topic. */
export function rootOf(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  const inner = "errors" in error && Array.isArray(error.errors) ? error.errors[0] : error.cause;
  return inner === undefined ? error : rootOf(inner);
}

export function isOfKind(error: unknown, ...kinds: (keyof typeof CODES)[]): boolean {
  const { code = 0, name } = (rootOf(error) ?? {}) as { code?: number; name?: string };
  if (name === "KafkaJSSASLAuthenticationError") return kinds.includes("denied");
  return kinds.some((kind) => CODES[kind].includes(code));
}

function adviceOn(error: unknown, reason: string): string {
  if (isOfKind(error, "denied")) return " Check the user's credentials and ACLs.";
  if (isOfKind(error, "undecodable")) return " This build of librdkafka may lack the topic's compression codec.";
  // kafkajs does not say why.
  if (reason === "Failed to find group coordinator") return " Check that the user is authorized by the group's ACLs.";
  return reason.endsWith("compression not implemented") ? " Use @confluentinc/kafka-javascript, which has it." : "";
}

export function failedTo(what: string, cause: unknown): DataError {
  const reason = messageOf(rootOf(cause)).replace(/\s+/g, " ").replace(/\.$/, "");
  return new DataError(`Kafka: cannot ${what}: ${reason}.${adviceOn(cause, reason)}`, { cause });
}
