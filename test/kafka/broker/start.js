// Starts three brokers and keeps them until it is stopped, for runs of single tests or for trying the command.
import { LocalCluster } from "./cluster.js";

const cluster = await LocalCluster.start();
console.log(`Kafka ${cluster.version} is on ${cluster.brokers()}. For the tests:\nKAFKA_CLUSTER=${cluster.folder}`);
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => cluster.stop().then(() => process.exit()));
setInterval(() => {}, 2 ** 30);
