import { homedir } from "node:os";
import { join } from "node:path";
import * as z from "zod/mini";
import { text } from "./fields.ts";
import * as hazards from "./sections/hazards.ts";
import * as kafka from "./sections/kafka.ts";
import * as live from "./sections/live.ts";
import * as routes from "./sections/routes.ts";
import * as rules from "./sections/rules.ts";
import { s3 } from "./sections/s3.ts";
import * as sinks from "./sections/sinks.ts";
import * as upkeep from "./sections/upkeep.ts";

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
