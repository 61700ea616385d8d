import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import kafkajs from "kafkajs";
import { describe, expect, test } from "vitest";
import { USERS } from "./broker/settings.js";
import { CLIENTS } from "./support/clients.js";
import { openScene, SPEC } from "./support/scene.js";

const { AclOperationTypes, AclPermissionTypes, AclResourceTypes, ResourcePatternTypes } = kafkajs;

function saslWorker(scene, sasl, env, args = []) {
  const config = scene.file("client.json", { ssl: { ca: scene.cluster.tls.ca }, sasl });
  return scene.worker(["--client-config", config, ...args], SPEC, { brokers: scene.cluster.brokers("SASL_SSL"), env });
}

function guest(scene, args) {
  return saslWorker(scene, { mechanism: "scram-sha-256", username: "guest", password: USERS.guest }, {}, args);
}

function unsignedToken() {
  const now = Math.floor(Date.now() / 1000);
  const parts = [{ alg: "none" }, { sub: "admin", iat: now, exp: now + 3600 }];
  return `${parts.map((part) => Buffer.from(JSON.stringify(part)).toString("base64url")).join(".")}.`;
}

/** The ACLs that the manual lists. `change` may take some away. */
async function allowGuest(scene, change = (rules) => rules) {
  const rules = change([
    ["TOPIC", scene.topic, "READ"],
    ["TOPIC", scene.outTopic, "WRITE"],
    ...["CREATE", "READ", "WRITE"].map((operation) => ["TOPIC", scene.stateTopic, operation]),
    ["GROUP", scene.name, "READ"],
    ["GROUP", `${scene.name}.restore.`, "READ"],
    ...(scene.isExactlyOnce ? [["TRANSACTIONAL_ID", `${scene.name}.`, "WRITE"]] : []),
  ]);
  const acl = rules.map(([type, resourceName, operation]) => ({
    resourceType: AclResourceTypes[type],
    resourceName,
    resourcePatternType: ResourcePatternTypes[resourceName.endsWith(".") ? "PREFIXED" : "LITERAL"],
    principal: "User:guest",
    host: "*",
    operation: AclOperationTypes[operation],
    permissionType: AclPermissionTypes.ALLOW,
  }));
  await scene.eventually("the ACLs", () => scene.admin.createAcls({ acl }));
  // The brokers hear of everything in one order, so one that leads a partition of a later topic has the ACLs.
  await scene.createTopic(`${scene.name}.after-acls`);
}

describe.for(CLIENTS)("%s", (client) => {
  test("TLS with a client's certificate", async (context) => {
    const scene = await openScene(client, context);
    await scene.produce(60);
    const config = scene.file("client.json", { ssl: scene.cluster.tls });
    await scene.finishWith(scene.worker(["--client-config", config], SPEC, { brokers: scene.cluster.brokers("SSL") }));
  });

  test.for(["scram-sha-512", "plain"])(
    "%s over TLS, with the password in the environment",
    async (mechanism, context) => {
      const scene = await openScene(client, context);
      await scene.produce(60);
      await scene.finishWith(saslWorker(scene, { mechanism, username: "admin" }, { KAFKA_SASL_PASSWORD: USERS.admin }));
    },
  );

  test("a wrong password is an error that does not show it", async (context) => {
    const scene = await openScene(client, context);
    const sasl = { mechanism: "scram-sha-512", username: "admin", password: "not-for-logs" };
    const worker = saslWorker(scene, sasl, {}, ["--broker-timeout", "30s"]);
    expect(await scene.exitOf(worker), worker.log).toBe(1);
    expect(worker.log).toMatch(/authentication failed/i);
    expect(worker.log).toContain("Kafka: cannot connect: ");
    expect(worker.log).not.toContain("not-for-logs");
  });

  test("OAUTHBEARER, with a token from a file and then from an endpoint", async (context) => {
    const scene = await openScene(client, context);
    const tokenFile = join(scene.folder, "token");
    writeFileSync(tokenFile, `${unsignedToken()}\n`);
    await scene.produce(60);
    const first = saslWorker(scene, { mechanism: "oauthbearer", tokenFile });
    await scene.untilDelivered();
    expect(await scene.exitOf(first, "SIGTERM"), first.log).toBe(0);

    const requests = [];
    const server = createServer(async (request, response) => {
      requests.push(`${request.headers.authorization} ${await text(request)}`);
      response.end(JSON.stringify({ access_token: unsignedToken() }));
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    context.onTestFinished(() => void server.close());
    const tokenEndpoint = `http://127.0.0.1:${server.address().port}/token`;
    await scene.produce(10);
    const sasl = { mechanism: "oauthbearer", tokenEndpoint, username: "id", password: "secret", scope: "kafka" };
    await scene.finishWith(saslWorker(scene, sasl));
    expect(requests).toEqual([`Basic ${btoa("id:secret")} grant_type=client_credentials&scope=kafka`]);
  });

  test.for([
    ["the group", ({ name }) => name, undefined],
    ["the group, but for its offsets", ({ name }) => name, "DESCRIBE"],
    ["the groups that load state", ({ name }) => `${name}.restore.`, undefined],
    ["the output", ({ outTopic }) => outTopic, "DESCRIBE"],
  ])("a user who is denied %s gets an error", async ([, resourceOf, left], context) => {
    const scene = await openScene(client, context);
    const denied = resourceOf(scene);
    await allowGuest(scene, (rules) =>
      rules.flatMap(([type, name, operation]) =>
        name === denied ? (left ? [[type, name, left]] : []) : [[type, name, operation]],
      ),
    );
    // A new state topic is not read.
    await scene.createTopic(scene.stateTopic, { "cleanup.policy": "compact" }, 1);
    await scene.producer.send({ topic: scene.stateTopic, messages: [{ key: "other", value: "" }] });
    await scene.produce(60);
    const worker = guest(scene);
    expect(await scene.exitOf(worker), worker.log).toBe(1);
    expect(worker.log).toMatch(/Kafka: cannot .*authoriz.* ACLs\./i);
    expect(Math.max(...(await scene.committed()))).toBeLessThanOrEqual(0);
  });
});

test.for([...CLIENTS, "exactly once"])("%s: the ACLs that the manual lists are enough", async (mode, context) => {
  const scene = await openScene(mode, context);
  await allowGuest(scene);
  await scene.produce(60);
  const first = guest(scene, ["--checkpoint-interval", "200ms"]);
  await scene.untilDelivered();
  expect(await scene.exitOf(first, "SIGTERM"), first.log).toBe(0);
  await scene.produce(10);
  await scene.finishWith(guest(scene, ["--checkpoint-interval", "200ms"]));
});
