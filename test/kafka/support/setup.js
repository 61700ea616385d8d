import { LocalCluster } from "../broker/cluster.js";

/** KAFKA_CLUSTER is the folder of a cluster that broker/start.js keeps running. */
export default async function setup({ provide }) {
  const own = process.env.KAFKA_CLUSTER ? undefined : await LocalCluster.start();
  provide("cluster", own?.folder ?? process.env.KAFKA_CLUSTER);
  return () => own?.stop();
}
