import type { Summary } from "../../core/run/journal.js";
import type { Status, StepStatus } from "../../driver/meter.js";
import { promClient } from "../../lazy-imports/packages.js";

type Sample = [labels: Record<string, string | number>, value: number | undefined];

/** A name that ends in `_total` is a counter, and any other a gauge. A sample without a value is left out. */
type Family = [name: string, help: string, samples: (statuses: readonly Status[]) => Sample[]];

const labelsOf = ({ partition }: Status): Sample[0] => (partition === undefined ? {} : { partition });
const secondsSince = (time: number | undefined): number | undefined =>
  time === undefined ? undefined : (Date.now() - time) / 1000;

const ofProcess =
  (value: () => number): Family[2] =>
  () => [[{}, value()]];
const ofPipeline =
  (value: (status: Status) => number | undefined): Family[2] =>
  (statuses) =>
    statuses.map((status) => [labelsOf(status), value(status)]);
const ofSteps =
  (value: (step: StepStatus) => number | undefined): Family[2] =>
  (statuses) =>
    statuses.flatMap((status) =>
      status.steps.map(
        (step): Sample => [{ ...labelsOf(status), step: step.number, operator: step.operator }, value(step)],
      ),
    );
const counted = (name: keyof Summary): Family[2] => ofPipeline(({ summary }) => summary[name]);

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

// biome-ignore format: a table
const FAMILIES: readonly Family[] = [
  ["fe_stream_rows_in_total", "Rows read, bad ones too.", counted("rowsIn")],
  ["fe_stream_rows_out_total", "Rows that came out.", counted("rowsOut")],
  ["fe_stream_rows_rejected_total", "Bad rows.", counted("rejected")],
  ["fe_stream_rows_dropped_total", "Rows that steps dropped.", counted("dropped")],
  ["fe_stream_rows_late_total", "Rows that came later than lateness allows.", counted("late")],
  ["fe_stream_rows_absorbed_total", "Rows that became part of a window.", counted("absorbed")],
  ["fe_stream_rows_added_total", "Rows that steps made, such as those of windows.", counted("added")],
  ["fe_stream_non_finite_values_total", "Values and results that were not finite, and became gaps.", counted("nonFinite")],
  ["fe_stream_unknown_categories_total", "Values that a frozen step had not learnt.", counted("unknown")],
  ["fe_stream_drift_alarms_total", "Alarms of drift detectors.", ofPipeline(({ driftAlarms }) => driftAlarms)],
  ["fe_stream_step_keys", "Keys that a step holds.", ofSteps(({ keys }) => keys)],
  ["fe_stream_step_evictions_total", "Keys and categories that a step forgot.", ofSteps(({ evicted }) => evicted)],
  ["fe_stream_warming_up", "1 until every step is fitted, then 0.", ofPipeline(({ isWarmingUp }) => Number(isWarmingUp))],
  ["fe_stream_warmup_rows", "Rows that wait for a warm-up to end.", ofPipeline(({ warmupRows }) => warmupRows)],
  ["fe_stream_event_time_lag_seconds", "The wall clock less the latest time in the rows.", ofPipeline(({ eventTime }) => secondsSince(eventTime))],
  ["fe_stream_checkpoint_age_seconds", "The time since the state was last saved or loaded.", ofPipeline(({ checkpoint }) => secondsSince(checkpoint?.time))],
  ["fe_stream_checkpoint_unsaved_rows", "Rows read since then.", ofPipeline(({ checkpoint }) => checkpoint?.unsaved)],
  ["fe_stream_kafka_lag_messages", "Offsets from the worker's place to the end of the partition.", ofPipeline(({ lag }) => lag)],
  ["process_cpu_seconds_total", "CPU time used, by the program and by the system for it.", ofProcess(cpuSeconds)],
  ["process_resident_memory_bytes", "Memory in use.", ofProcess(() => process.memoryUsage.rss())],
  ["process_start_time_seconds", "When the process started, since the epoch.", ofProcess(() => performance.timeOrigin / 1000)],
];

/** Prometheus's text format. The registry is made anew each time, so that a partition that has gone leaves no series. */
export async function exposition(statuses: readonly Status[]): Promise<{ type: string; text: string }> {
  const { Counter, Gauge, Registry } = promClient();
  const registry = new Registry();
  for (const [name, help, samplesOf] of FAMILIES) {
    const samples = samplesOf(statuses).filter(([, value]) => value !== undefined);
    if (samples.length === 0) continue;
    const options = { name, help, labelNames: Object.keys(samples[0][0]), registers: [registry] };
    const metric = name.endsWith("_total") ? new Counter(options) : new Gauge(options);
    for (const [labels, value] of samples) metric.inc(labels, value);
  }
  return { type: registry.contentType, text: await registry.metrics() };
}
