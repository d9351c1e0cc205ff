import { setImmediate } from "node:timers/promises";
import type { Job, Model } from "../../engine/catalogue/relations.ts";
import type { Features } from "../../models/phases.ts";
import type { Settings } from "../settings.ts";

const AXES = ["velocity", "altitude", "rate"];

const MODEL_COLUMNS = [
  "minute",
  "separation",
  "threshold",
  ...["mean", "scale", "0", "1", "2"].flatMap((part) => AXES.map((axis) => `${axis}_${part}`)),
];

const SAMPLE = "enriched/steps/phase_sample";

/** Fits each minute's K-Means into `phase_models`. */
export const phaseModel: Model<Settings> = {
  sql: [SAMPLE],
  settings: ["phases.seed", "phases.starts", "phases.max_iterations", "phases.anomaly_sigmas"],
  apply: fitPhaseModels,
};

async function fitPhaseModels({ settings, workspace, sql }: Job<Settings>): Promise<void> {
  const { seed, starts, max_iterations, anomaly_sigmas } = settings.phases;
  const options = { seed, starts, maxIterations: max_iterations, anomalySigmas: anomaly_sigmas };
  const [{ fitPhases }, [minutes = new Float64Array(), ...features]] = await Promise.all([
    import("../../models/phases.ts"),
    workspace.numbers(sql(SAMPLE)),
  ]);
  const models: number[][] = [];
  for (let start = 0, end = 0; start < minutes.length; start = end) {
    while (minutes[end] === minutes[start]) end++;
    const model = fitPhases(features.map((column) => column.subarray(start, end)) as Features, options);
    const { separation, threshold, mean, scale, centroids } = model;
    models.push([minutes[start] as number, separation, threshold, ...mean, ...scale, ...centroids.flat()]);
    // The table beside this one needs this thread to start each of its statements.
    await setImmediate();
  }
  const columns = MODEL_COLUMNS.map((name, index) => [
    name,
    Float64Array.from(models, (model) => model[index] as number),
  ]);
  await workspace.numberTable("phase_models", Object.fromEntries(columns));
}
