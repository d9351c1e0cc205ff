import { availableParallelism, cpus, loadavg, totalmem } from "node:os";

const loadAtStart = loadavg()[0];

export const count = (number) => Math.round(number).toLocaleString("en-US");

const duration = ({ seconds }) => (seconds < 10 ? `${count(seconds * 1000)} ms` : `${seconds.toFixed(1)} s`);
const memory = ({ megabytes }) => (Number.isNaN(megabytes) ? "unknown" : `${count(megabytes)} MB`);

// A check is a figure, its target, and whether it is met: `undefined` when it was not measured.

export function timesAtMost(limit, ours, other, name) {
  const ratio = ours.seconds / other.seconds;
  return {
    figure: `${ratio.toFixed(2)}× ${name} (${duration(other)}, ${memory(other)})`,
    target: `≤ ${limit}×`,
    met: ratio <= limit,
  };
}

export function fasterThanSpark(factor, ours, spark) {
  const target = `≥ ${factor}×`;
  if (!spark) return { figure: "Spark was not run", target };
  const ratio = spark.seconds / ours.seconds;
  const figure = `${ratio.toFixed(1)}× as fast as Spark (${duration(spark)}, ${memory(spark)})`;
  return { figure, target, met: ratio >= factor };
}

export function memoryAtMost(limit, ours) {
  const met = Number.isNaN(ours.megabytes) ? undefined : ours.megabytes <= limit;
  return { figure: memory(ours), target: `≤ ${count(limit)} MB`, met };
}

export function atMost(limit, value, unit) {
  return { figure: `${count(value)} ${unit}`, target: `≤ ${count(limit)}`, met: value <= limit };
}

/** One line for each check of each `{ work, result, checks }`. */
export function markdown(rows) {
  const verdict = (met) => (met === undefined ? "not measured" : met ? "met" : "**missed**");
  const lines = rows.flatMap(({ work, result, checks }) => {
    const measured = [work, duration(result), duration({ seconds: result.cpu }), memory(result), result.runs];
    return checks.map(({ figure, target, met }, index) => [
      ...measured.map((cell) => (index === 0 ? cell : "")),
      figure,
      target,
      verdict(met),
    ]);
  });
  const header = ["Work", "Median", "CPU", "Peak memory", "Runs", "Result", "Target", "Verdict"];
  return [header, header.map(() => "---"), ...lines].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

export function describeMachine() {
  return (
    `Hardware: ${availableParallelism()} cores of ${cpus()[0]?.model}, ${count(totalmem() / 2 ** 30)} GiB, ` +
    `${process.platform} ${process.arch}, Node ${process.versions.node}; load ${loadAtStart.toFixed(1)} at the start.`
  );
}
