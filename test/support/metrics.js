import { until } from "./command.js";

/** Where a command that was started with `--metrics 0` says that it serves them. */
export const metricsUrl = async (live) => (await until(() => /http:\S+/.exec(live.stderr)))[0];

/** Each series with its value, without the common prefix: `{ 'step_keys{step="1",operator="Lag"}': 3 }`. */
export function parseMetrics(text) {
  const samples = text.split("\n").filter((line) => /^\w/.test(line));
  return Object.fromEntries(
    samples.map((line) => line.replace(/^fe_stream_/, "").split(" ")).map(([series, value]) => [series, Number(value)]),
  );
}

/** Scrapes until the metrics pass a test, and returns them. */
export const scrapeUntil = (url, isReady) =>
  until(async () => {
    const metrics = parseMetrics(await (await fetch(url)).text());
    return isReady(metrics) && metrics;
  });
