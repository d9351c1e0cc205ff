import * as z from "zod/mini";
import * as kafka from "../clients/kafka/settings.ts";
import { ENGINE_SETTINGS } from "../engine/settings.ts";
import { RULES, SOURCES } from "../subjects/settings.ts";
import * as sinks from "./publish/settings.ts";
import * as upkeep from "./upkeep/settings.ts";

export const settingsSchema = z.strictObject({
  ...ENGINE_SETTINGS,
  ...upkeep,
  ...SOURCES,
  ...sinks,
  ...kafka,
  ...RULES,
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
