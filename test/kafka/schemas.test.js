import { describe, expect, test } from "vitest";
import { StandInRegistry } from "../adapters/kafka/stand-in-registry.js";
import confluent from "./serializers/index.js";
import { CLIENTS } from "./support/clients.js";
import { openScene } from "./support/scene.js";

const { AvroDeserializer, AvroSerializer, JsonDeserializer, JsonSerializer, SchemaRegistryClient, SerdeType } =
  confluent;

const PASSWORD = "p@ss:word";
const SPEC = { warmup: 2, steps: [{ transformer: "Derive", params: { expressions: { "pace/2": "km / 2" } } }] };
const BY_TOPIC = { subjectNameStrategyType: "TOPIC" };

const avroSchema = (fields) => ({
  type: "record",
  name: "Trip",
  fields: Object.entries(fields).map(([name, type]) => ({ name, type })),
});
const jsonSchema = (fields) => ({
  type: "object",
  properties: Object.fromEntries(Object.entries(fields).map(([name, type]) => [name, { type }])),
});

/** The second version of each schema promotes a field, moves it, and adds another. */
const FORMATS = {
  avro: {
    ...{ Serializer: AvroSerializer, Deserializer: AvroDeserializer, schemaType: "AVRO", pace: "pace_x002F_2" },
    versions: [
      { zip: "string", km: "int" },
      { km: "double", zip: "string", paid: "boolean" },
    ].map(avroSchema),
  },
  "json-schema": {
    ...{ Serializer: JsonSerializer, Deserializer: JsonDeserializer, schemaType: "JSON", pace: "pace/2" },
    versions: [
      { zip: "string", km: "integer" },
      { km: "number", zip: "string", paid: "boolean" },
    ].map(jsonSchema),
  },
};
const ROWS = [
  [
    { zip: "00501", km: 4 },
    { zip: "10", km: 6 },
  ],
  [{ km: 0.5, zip: "é", paid: true }],
];

describe.for([...CLIENTS, "exactly once"])("%s", (mode) => {
  test.for(Object.keys(FORMATS))("%s from Confluent's serializer, to its deserializer", async (format, context) => {
    const { Serializer, Deserializer, schemaType, versions, pace } = FORMATS[format];
    const scene = await openScene(mode, context);
    const registry = await new StandInRegistry().start();
    context.onTestFinished(() => registry.close());
    registry.credentials = `me:${PASSWORD}`;
    const basicAuthCredentials = { credentialsSource: "USER_INFO", userInfo: registry.credentials };
    const client = new SchemaRegistryClient({ baseURLs: [registry.url], basicAuthCredentials });
    for (const [i, schema] of versions.entries()) {
      const useSchemaId = registry.add(`${scene.topic}-value`, schema, { schemaType });
      const serializer = new Serializer(client, SerdeType.VALUE, { ...BY_TOPIC, useSchemaId, validate: true });
      const values = await Promise.all(ROWS[i].map((row) => serializer.serialize(scene.topic, row)));
      await scene.send(values.map((value) => ({ partition: 0, key: "k", value })));
    }

    // The user is in the file, and the password in the environment.
    const config = scene.file("client.json", { schemaRegistry: { username: "me" } });
    const flags = ["--schema-registry", registry.url, "--out-format", format, "--client-config", config];
    const worker = scene.worker(flags, SPEC, { env: { SCHEMA_REGISTRY_PASSWORD: PASSWORD } });
    await scene.untilOutputs(3);
    expect(await scene.exitOf(worker, "SIGTERM"), worker.log).toBe(0);
    expect(worker.log).not.toContain(PASSWORD);

    const kcat = scene.kcat(["-C", "-t", scene.outTopic, "-e", "-f", "%R%s"]);
    const chunks = [];
    kcat.child.stdout.on("data", (chunk) => chunks.push(chunk));
    await scene.exitOf(kcat);
    const deserializer = new Deserializer(client, SerdeType.VALUE, { ...BY_TOPIC, validate: true });
    const rows = [];
    for (let rest = Buffer.concat(chunks); rest.length > 0; rest = rest.subarray(4 + rest.readUInt32BE()))
      rows.push(await deserializer.deserialize(scene.outTopic, rest.subarray(4, 4 + rest.readUInt32BE())));
    expect(rows).toEqual(ROWS.flat().map((row) => ({ ...row, [pace]: row.km / 2 })));
    expect(registry.versionsOf(`${scene.outTopic}-value`)).toHaveLength(2);
  });
});
