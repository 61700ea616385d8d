// Preloaded into the command, to give it a machine of some size and speed. It notes each thread that starts in a file.
const { appendFileSync } = require("node:fs");
const os = require("node:os");

const { processors, msPerReading } = JSON.parse(process.env.MACHINE);
os.availableParallelism = () => processors;
let readings = 0;
performance.now = () => msPerReading * readings++;
process.on("worker", () => appendFileSync("threads", "+"));
