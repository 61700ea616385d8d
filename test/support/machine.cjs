// Preloaded into the command, to give it a machine of some size and speed. It notes each thread that starts in a file.
const { appendFileSync } = require("node:fs");
const os = require("node:os");
const threads = require("node:worker_threads");

const { processors, msPerReading, busy } = JSON.parse(process.env.MACHINE);
os.availableParallelism = () => processors;
let readings = 0;
performance.now = () => msPerReading * readings++;
process.cpuUsage = () => ({ user: 1000 * busy * msPerReading * readings, system: 0 });
threads.Worker = class extends threads.Worker {
  constructor(...args) {
    super(...args);
    appendFileSync("threads", "+");
  }
};
