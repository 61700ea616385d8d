import { expect, test } from "vitest";
import {
  confluentConfig,
  kafkaJsConfig,
  parseClientConfig,
  withoutSecrets,
} from "../../../src/adapters/kafka/client-config.js";
import { installedClient } from "../../../src/adapters/kafka/installed-client.js";

test("the environment's password goes over the file's, for either client", () => {
  const file = { ssl: true, sasl: { mechanism: "SCRAM-SHA-512", username: "features", password: "old" } };
  const config = parseClientConfig(file, { KAFKA_SASL_PASSWORD: "new" });
  const expected = { brokers: ["b:1"], ssl: true, sasl: { ...file.sasl, mechanism: "scram-sha-512", password: "new" } };
  expect(kafkaJsConfig(["b:1"], config)).toMatchObject(expected);
  expect(confluentConfig(["b:1"], config, () => {}).kafkaJS).toMatchObject(expected);
});

test("TLS files reach Confluent's client as paths, and kafkajs as contents", () => {
  const config = parseClientConfig({ ssl: { ca: "package.json" } }, {});
  expect(confluentConfig([], config, () => {})).toMatchObject({
    "ssl.ca.location": "package.json",
    kafkaJS: { ssl: true },
  });
  expect(JSON.parse(kafkaJsConfig([], config).ssl.ca).name).toBe("fe-stream");
});

test.for([
  [{ sasl: { username: "features", password: 8675309 } }],
  [{ sasl: { username: "features", password: "p", "password:8675309": null } }],
  [{ sasl: "features:8675309" }],
  ["password=8675309"],
])("an error in the settings never shows a value: %j", ([document]) => {
  expect(() => parseClientConfig(document, {})).toThrow(/^the client's settings(?!.*8675309)/);
});

test("secrets are struck from messages", () => {
  const file = { ssl: { passphrase: "one" }, librdkafka: { "sasl.oauthbearer.client.secret": "two", debug: "all" } };
  const config = parseClientConfig(file, { KAFKA_SASL_USERNAME: "features", KAFKA_SASL_PASSWORD: "three" });
  expect(withoutSecrets("all of one, two, three", config)).toBe("all of ***, ***, ***");
});

test("with no client installed, the error says what to install", () => {
  expect(() => installedClient(undefined, [], parseClientConfig({}, {}), () => {})).toThrow(
    "Run `npm install @confluentinc/kafka-javascript` or `npm install kafkajs`.",
  );
});
