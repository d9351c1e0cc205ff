import type { SettingsOf } from "../config/fields.ts";
import type { Context as EngineContext } from "../engine/context.ts";
import type { Settings as EngineSettings } from "../engine/settings.ts";
import { HAZARD_RULES, HAZARD_SOURCES } from "./hazards/settings.ts";
import { area, live, standing_data } from "./live/settings.ts";
import { POSITION_RULES, POSITION_SOURCES } from "./positions/settings.ts";
import { ROAD_RULES } from "./road/settings.ts";
import { ROUTE_RULES, ROUTE_SOURCES } from "./routes/settings.ts";
import { WEATHER_RULES, WEATHER_SOURCES } from "./weather/settings.ts";

/** The settings that decide rows. SQL can read them, and tables record them, so none may be secret. */
export const RULES = { ...POSITION_RULES, ...WEATHER_RULES, ...HAZARD_RULES, ...ROUTE_RULES, ...ROAD_RULES };

export const SOURCES = {
  live,
  area,
  standing_data,
  ...POSITION_SOURCES,
  ...WEATHER_SOURCES,
  ...HAZARD_SOURCES,
  ...ROUTE_SOURCES,
};

/** The settings that a subject can read. */
export type Settings = EngineSettings & SettingsOf<typeof RULES & typeof SOURCES>;

export type Context = EngineContext<Settings>;
