import { setTimeout as sleep } from "node:timers/promises";
import * as z from "zod";
import { DataError, messageOf, PipelineError } from "../../../core/errors.js";
import { rootOf } from "../client-errors.js";

export interface RegistryAuth {
  readonly username: string;
  readonly password: string;
}

export interface RegistryOptions {
  readonly auth?: RegistryAuth | undefined;
  /** How long a request is tried again, in milliseconds. */
  readonly timeout: number;
  /** Ends the trying early. */
  readonly signal?: AbortSignal | undefined;
  warn(message: string): void;
}

/** A schema as the registry has it. */
export interface Registered {
  readonly schemaType: string;
  readonly schema: string;
  /** The schemas that it refers to, directly or not, by the names under which it does. */
  readonly references: ReadonlyMap<string, string>;
}

interface Answer {
  readonly status: number;
  /** Undefined if it is no JSON. */
  readonly body: unknown;
}

const schemaAnswer = z.object({
  schemaType: z.string().default("AVRO"),
  schema: z.string(),
  references: z
    .array(z.object({ name: z.string(), subject: z.string(), version: z.number() }))
    .nullable()
    .optional(),
});
const idAnswer = z.object({ id: z.int().min(0) });
const errorAnswer = z.object({ error_code: z.number(), message: z.string().default("") });

const MEDIA_TYPE = "application/vnd.schemaregistry.v1+json";
/** Any other 404 is more likely a wrong URL or a proxy's, and says nothing about the message. */
const SCHEMA_NOT_FOUND = 40403;
const CONFLICT = 409;
const REQUEST_MS = 10_000;
const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 2000;
const DETAIL_LENGTH = 600;

const mayPass = (status: number): boolean => status >= 500 || status === 408 || status === 429;

/** The three requests of Confluent's REST interface that a worker needs. */
export class Registry {
  private readonly url: string;
  private readonly credentials: string | undefined;

  constructor(
    url: string,
    private readonly options: RegistryOptions,
  ) {
    const { auth } = options;
    this.url = url.replace(/\/+$/, "");
    this.credentials = auth && Buffer.from(`${auth.username}:${auth.password}`).toString("base64");
  }

  /** Undefined only if the registry itself says that it has no such schema. */
  async schemaOf(id: number): Promise<Registered | undefined> {
    const what = `fetch schema ${id}`;
    const answer = await this.request(what, `/schemas/ids/${id}`);
    if (errorAnswer.safeParse(answer.body).data?.error_code === SCHEMA_NOT_FOUND) return undefined;
    const found = this.contentOf(what, answer, schemaAnswer);
    const references = new Map<string, string>();
    const wanted = [...(found.references ?? [])];
    for (const { name, subject, version } of wanted) {
      if (references.has(name)) continue;
      const referred = `fetch version ${version} of ${subject}, to which schema ${id} refers`;
      const path = `/subjects/${encodeURIComponent(subject)}/versions/${version}?deleted=true`;
      const other = this.contentOf(referred, await this.request(referred, path), schemaAnswer);
      references.set(name, other.schema);
      wanted.push(...(other.references ?? []));
    }
    return { ...found, references };
  }

  /** Returns the schema's id, which is the old one if the subject has it already. */
  async register(subject: string, schemaType: string, schema: string): Promise<number> {
    const what = `register the output's schema under ${subject}`;
    const answer = await this.request(what, `/subjects/${encodeURIComponent(subject)}/versions`, {
      schemaType,
      schema,
    });
    if (answer.status !== CONFLICT) return this.contentOf(what, answer, idAnswer).id;
    throw new PipelineError(
      `schema registry: the output's schema is not compatible with those of ${subject} (${this.detailOf(answer)}). ` +
        "Keep the columns' types with --types, write to another topic, or change the subject's compatibility.",
    );
  }

  private async request(what: string, path: string, content?: object): Promise<Answer> {
    const { timeout, signal, warn } = this.options;
    const deadline = Date.now() + timeout;
    for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
      let reason: string;
      try {
        const answer = await this.requestOnce(path, content);
        if (!mayPass(answer.status)) return answer;
        reason = this.detailOf(answer);
      } catch (error) {
        reason = messageOf(rootOf(error));
      }
      if (signal?.aborted || Date.now() + pause > deadline) throw this.failure(what, reason);
      if (pause === FIRST_PAUSE_MS) warn(`${this.failure(what, reason).message} Trying again.`);
      await sleep(pause);
    }
  }

  private async requestOnce(path: string, content: object | undefined): Promise<Answer> {
    const { credentials } = this;
    const response = await fetch(this.url + path, {
      headers: {
        accept: `${MEDIA_TYPE}, application/json`,
        ...(content && { "content-type": MEDIA_TYPE }),
        ...(credentials && { authorization: `Basic ${credentials}` }),
      },
      ...(content && { method: "POST", body: JSON.stringify(content) }),
      redirect: "manual",
      signal: AbortSignal.timeout(Math.min(REQUEST_MS, this.options.timeout)),
    });
    const text = await response.text();
    try {
      return { status: response.status, body: JSON.parse(text) };
    } catch {
      return { status: response.status, body: undefined };
    }
  }

  private contentOf<Content>(what: string, answer: Answer, form: z.ZodType<Content>): Content {
    const { status, body } = answer;
    const content = status === 200 ? form.safeParse(body).data : undefined;
    if (content !== undefined) return content;
    if (status === 401 || status === 403)
      throw this.failure(what, `status ${status}. Check the registry's username and password, and the user's rights`);
    const advice = errorAnswer.safeParse(body).success ? "" : ", and not a registry's answer. Check the URL";
    throw this.failure(what, this.detailOf(answer) + advice);
  }

  /** An answer may quote the request. */
  private detailOf({ status, body }: Answer): string {
    let message = errorAnswer.safeParse(body).data?.message ?? "";
    for (const secret of [this.credentials, this.options.auth?.password])
      if (secret) message = message.replaceAll(secret, "***");
    return `status ${status}${message && `: ${message.replace(/\s+/g, " ").slice(0, DETAIL_LENGTH)}`}`;
  }

  private failure(what: string, reason: string): DataError {
    return new DataError(`schema registry ${this.url}: cannot ${what}: ${reason.replace(/\.$/, "")}.`);
  }
}
