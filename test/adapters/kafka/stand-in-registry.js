import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import avro from "avsc";

/** Confluent's default rule, for Avro only: the new schema must read what the latest one wrote. */
function objectionTo(schema, latest) {
  if (latest === undefined || (schema.schemaType ?? "AVRO") !== "AVRO") return undefined;
  const [reader, writer] = [schema, latest].map((each) => avro.Type.forSchema(JSON.parse(each.schema)));
  try {
    reader.createResolver(writer);
    return undefined;
  } catch (error) {
    return error.message;
  }
}

/** The parts of a schema registry's REST interface that a worker and Confluent's serializers use, on loopback. */
export class StandInRegistry {
  /** A schema's id is its place here, from 1. */
  schemas = [];
  subjects = new Map();
  requests = [];
  /** `USER:PASSWORD`, if it wants them. */
  credentials = undefined;
  /** May answer in its place, with `[status, body]`, or with "hang up". */
  intercept = () => undefined;

  async start() {
    this.server = createServer(async (request, response) => {
      this.requests.push(`${request.method} ${request.url}`);
      const answer = this.intercept(request) ?? (await this.answer(request));
      if (answer === "hang up") return void request.socket.destroy();
      const [status, body] = answer;
      response.writeHead(status, { "content-type": "application/vnd.schemaregistry.v1+json" });
      response.end(typeof body === "string" ? body : JSON.stringify(body));
    });
    await once(this.server.listen(0, "127.0.0.1"), "listening");
    this.url = `http://127.0.0.1:${this.server.address().port}`;
    return this;
  }

  close() {
    this.server.close();
    this.server.closeAllConnections();
  }

  /** Returns the id. Nothing is checked. */
  add(subject, schema, rest = {}) {
    const text = typeof schema === "string" ? schema : JSON.stringify(schema);
    const id =
      this.schemas.findIndex((known) => known.schema === text) + 1 || this.schemas.push({ ...rest, schema: text });
    this.subjects.set(subject, [...new Set([...(this.subjects.get(subject) ?? []), id])]);
    return id;
  }

  versionsOf(subject) {
    return (this.subjects.get(subject) ?? []).map((id, i) => ({
      ...this.schemas[id - 1],
      subject,
      id,
      version: i + 1,
    }));
  }

  async answer(request) {
    const failure = (code, message) => [Number(String(code).slice(0, 3)), { error_code: code, message }];
    if (this.credentials && request.headers.authorization !== `Basic ${btoa(this.credentials)}`)
      return failure(401, "Unauthorized");
    const [, root, name, part, version] = request.url.split("?")[0].split("/").map(decodeURIComponent);
    if (root === "schemas")
      return this.schemas[part - 1] ? [200, this.schemas[part - 1]] : failure(40403, "Schema not found");
    if (root !== "subjects") return failure(404, "HTTP 404 Not Found");
    const versions = this.versionsOf(name);
    if (request.method === "GET") {
      const found = version === "latest" ? versions.at(-1) : versions[version - 1];
      return found ? [200, found] : failure(40402, "Version not found");
    }
    const { schema, ...rest } = await json(request);
    const known = versions.find((each) => each.schema === schema);
    if (part === undefined) return known ? [200, known] : failure(40403, "Schema not found");
    const objection = known ? undefined : objectionTo({ schema, ...rest }, versions.at(-1));
    return objection === undefined ? [200, { id: this.add(name, schema, rest) }] : failure(409, objection);
  }
}
