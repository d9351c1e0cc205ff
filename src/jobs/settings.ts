import { homedir } from "node:os";
import { join } from "node:path";
import * as z from "zod/mini";
import * as kafka from "../clients/kafka/settings.ts";
import { text } from "../config/fields.ts";
import { s3 } from "../engine/settings.ts";
import * as hazards from "../subjects/hazards/settings.ts";
import * as live from "../subjects/live/settings.ts";
import * as rules from "../subjects/positions/settings.ts";
import * as routes from "../subjects/routes/settings.ts";
import * as sinks from "./publish/settings.ts";
import * as upkeep from "./upkeep/settings.ts";

export const settingsSchema = z.strictObject({
  lake: text("lake"),
  /** Holds what must not be in the lake: copies of S3 objects, and tokens. */
  cache_folder: text(join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "skysafe")),
  s3,
  ...upkeep,
  ...live,
  ...sinks,
  ...kafka,
  ...rules,
  ...hazards,
  ...routes,
});

/** Every setting, checked and with its default filled in. Durations are milliseconds. */
export type Settings = z.output<typeof settingsSchema>;

/** The names of the settings, such as `lake` and `risk.high_from`. */
export function settingNames(): string[] {
  return Object.entries(settingsSchema.shape).flatMap(([name, schema]) => {
    const inner = schema.def.innerType;
    return "shape" in inner ? Object.keys(inner.shape).map((key) => `${name}.${key}`) : [name];
  });
}

export function variableFor(name: string): string {
  return `SKYSAFE_${name.replace(".", "_").toUpperCase()}`;
}
