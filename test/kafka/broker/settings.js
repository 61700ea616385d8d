import { join } from "node:path";

/** `admin` may do anything, as may whoever comes by the plain listener or with the certificate. `guest` needs ACLs. */
export const USERS = { admin: "admin-password", guest: "guest-password" };
export const SCRAM_MECHANISMS = ["SCRAM-SHA-256", "SCRAM-SHA-512"];

const SECURITY = "org.apache.kafka.common.security";

function security({ folder, tls }) {
  const jaas = (mechanism, module) => [`listener.name.sasl_ssl.${mechanism.toLowerCase()}.sasl.jaas.config`, module];
  return {
    "authorizer.class.name": "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
    "super.users": "User:ANONYMOUS;User:admin;User:CN=tests",
    "ssl.keystore.type": "PEM",
    "ssl.keystore.location": join(folder, "keystore.pem"),
    "ssl.truststore.type": "PEM",
    "ssl.truststore.location": tls.ca,
    "listener.name.ssl.ssl.client.auth": "required",
    "listener.name.sasl_ssl.sasl.enabled.mechanisms": [...SCRAM_MECHANISMS, "PLAIN", "OAUTHBEARER"],
    ...Object.fromEntries([
      ...SCRAM_MECHANISMS.map((mechanism) => jaas(mechanism, `${SECURITY}.scram.ScramLoginModule required;`)),
      jaas("PLAIN", `${SECURITY}.plain.PlainLoginModule required user_admin="${USERS.admin}";`),
      // Kafka's own validator for development, which takes unsigned tokens.
      jaas(
        "OAUTHBEARER",
        `${SECURITY}.oauthbearer.OAuthBearerLoginModule required unsecuredLoginStringClaim_sub="admin";`,
      ),
    ]),
  };
}

/** Whatever the broker does in its own time, it does sooner. */
const PROMPT = {
  "group.initial.rebalance.delay.ms": 0,
  "group.consumer.min.heartbeat.interval.ms": 500,
  "group.consumer.heartbeat.interval.ms": 500,
  "group.consumer.min.session.timeout.ms": 10_000,
  "group.consumer.session.timeout.ms": 10_000,
  "transaction.abort.timed.out.transaction.cleanup.interval.ms": 1000,
  "log.cleaner.backoff.ms": 500,
};

const SMALL = {
  "offsets.topic.num.partitions": 3,
  "transaction.state.log.num.partitions": 3,
  "log.cleaner.dedupe.buffer.size": 8 * 2 ** 20,
  "log.index.size.max.bytes": 2 ** 20,
  "num.network.threads": 1,
  "num.io.threads": 4,
};

/** A broker's server.properties. */
export function propertiesOf({ id, ports }, cluster) {
  const { folder, nodes } = cluster;
  const replicas = Math.min(nodes.length, 3);
  const quorum = Math.min(nodes.length, 2);
  return {
    "node.id": id,
    "process.roles": ports.CONTROLLER ? "broker,controller" : "broker",
    "log.dirs": join(folder, `${id}.data`),
    listeners: Object.entries(ports).map(([name, port]) => `${name}://127.0.0.1:${port}`),
    "listener.security.protocol.map": "PLAINTEXT:PLAINTEXT,SSL:SSL,SASL_SSL:SASL_SSL,CONTROLLER:PLAINTEXT",
    "inter.broker.listener.name": "PLAINTEXT",
    "controller.listener.names": "CONTROLLER",
    "controller.quorum.voters": `${nodes[0].id}@127.0.0.1:${nodes[0].ports.CONTROLLER}`,
    "initial.broker.registration.timeout.ms": 300_000,
    "default.replication.factor": replicas,
    "min.insync.replicas": quorum,
    "offsets.topic.replication.factor": replicas,
    "transaction.state.log.replication.factor": replicas,
    "transaction.state.log.min.isr": quorum,
    ...security(cluster),
    ...PROMPT,
    ...SMALL,
  };
}
