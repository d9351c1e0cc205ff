// The groups of a report's body, as WMO's code FM 15 and the US and Canadian manuals write them.
import { isSince } from "../../../input/edition.ts";
import type { RawRecord, ReadOptions } from "../../../input/reader.ts";
import type { Heading } from "./heading.ts";

const COLOUR = "BLACK|BLU|WHT|GRN|YLO|AMB|RED";
/** Where a trend, a colour state, a forecast or the remarks begin. The space before or after the word is often lost. */
const END_OF_OBSERVATION = new RegExp(
  [
    "RMK|NOSIG|TEMPO|BECMG|FCST",
    " (?:REMARK|BCMG|INTER|GRADU|RAPID|TR?END|TAF|NSW|PROB ?\\d|(?:FM|TL|AT) ?\\d{4}|\\d{4}/\\d{4})",
    ` (?:${COLOUR})+(?![A-Z])`,
  ].join("|"),
);
const END_IN_EDITION_2 =
  / (?:RMK|NOSIG|TEMPO|BECMG|INTER|PROB\d\d|FM\d{4,6}|(?:BLACK)?(?:BLU|WHT|GRN|YLO\d?|AMB|RED))(?![A-Z\d])/;
/** `E` marks an estimate, and `P` a speed beyond what can be written. Some stations leave the knots unsaid. */
const WIND = / E?(VRB|\d{3}|\/{3})P?(\d{2,3}(?=[GKM])|\d\d)(?:GP?(\d{2,3}|\/{2,3}))?(KT|MPS|KMH)?S?(?= )/;
const METRES = / (\d{4})(?:NDV|[NESW]{1,2})?(?= )/;
const KILOMETRES = / (\d\d?)KM(?= )/;
/** `10SM`, `1 1/2SM`, or `M1/4SM` for less than a quarter. */
const MILES = / [MP]?(?:(\d{1,3})|(?:(\d) ?)?(\d)\/(\d\d?))SM(?= )/;
const SKY = / (?:(?:FEW|SCT|BKN|OVC|VV)(?:\d{3}|\/{3})[A-Z/]*|CAVOK|CLR|SKC|NSC|NCD)(?= )/g;
const PHENOMENON = "DZ|RA|SN|SG|IC|PL|GR|GS|UP|BR|FG|FU|VA|DU|SA|HZ|PY|PO|SQ|FC|SS|DS";
const WEATHER = new RegExp(` [-+]?(?:VC)?(?:MI|PR|BC|DR|BL|SH|TS|FZ|${PHENOMENON})+(?= )`, "g");
const TEMPERATURES = / (M?\d\d)\/(?:(M?\d\d)|\/\/|XX|M{1,2})?(?= )/;
const PRESSURE = / ([QA])(\d{4})(?= )/;
const CORRECTION = / (?:COR|CC[A-Z]) /;
/** The groups that close an observation, even if their values are missing. */
const CLOSING = / (?:M?\d\d\/M?\d\d|[QA][\d/]{4})(?= )/;
/** After those, any other word may start a trend or a remark, however it is spelt. */
const LATE_GROUPS = new RegExp(`^(?:${[SKY, WEATHER, CLOSING].map(({ source }) => source).join("|")})*`);
/** A word with a figure or a stroke in it, or one of the few without. */
const GROUP = new RegExp(
  `^(?: [-+A-Z]*[\\d/]| (?:AUTO|COR|NIL|WS|RE[A-Z]{2,6}|\\$) |${SKY.source}|${WEATHER.source}| ?(?:${END_OF_OBSERVATION.source}))`,
);

/** Whether a line starts as the middle of a report could. */
export function startsWithGroup(line: string): boolean {
  return GROUP.test(` ${line} `);
}

/** The fields of a report's body, in the report's own units; or its `problem`. */
export function decode({ station, isCorrection, body }: Heading, options: ReadOptions): RawRecord {
  const groupsBefore = (end: RegExp): string => ` ${body.split(end, 1)[0]} `;
  const groups = groupsBefore(END_OF_OBSERVATION);
  const fields = fieldsIn(groups);
  // What edition 2 took for a report stays one, though its values are corrected.
  const problem = isSince(options, 3) ? problemOf(groups, fields) : problemOf(groupsBefore(END_IN_EDITION_2));
  return problem
    ? { problem }
    : { station, is_correction: isCorrection || CORRECTION.test(groups), ...fields };
}

function problemOf(groups: string, fields = fieldsIn(groups)): string | undefined {
  if (groups.includes(" NIL ")) return "no observation (NIL)";
  const { wind_speed, visibility, sky, weather, temperature, pressure } = fields;
  const anything = wind_speed ?? visibility ?? sky ?? weather ?? temperature ?? pressure;
  return anything === undefined ? "no weather in report" : undefined;
}

function fieldsIn(groups: string): RawRecord {
  const [, temperature, dewPoint] = TEMPERATURES.exec(groups) ?? [];
  const [, pressureCode, pressure] = PRESSURE.exec(groups) ?? [];
  // Further on, bare numbers are a country's own additions.
  const closing = CLOSING.exec(groups)?.index ?? groups.length;
  const start = `${groups.slice(0, closing)} `;
  const observed = `${groups.slice(0, closing)}${LATE_GROUPS.exec(groups.slice(closing))?.[0]} `;
  const [, direction, speed, gust, windUnit = "KT"] = WIND.exec(start) ?? [];
  const [visibility, visibility_unit] = visibilityIn(start) ?? [];
  return {
    wind_direction: numberIn(direction),
    wind_speed: numberIn(speed),
    wind_gust: numberIn(gust),
    wind_unit: windUnit,
    visibility,
    visibility_unit,
    sky: observed.match(SKY)?.join("").trim(),
    weather: observed.match(WEATHER)?.join("").trim(),
    temperature: numberIn(temperature),
    dew_point: numberIn(dewPoint),
    pressure: numberIn(pressure),
    pressure_code: pressureCode,
  };
}

function visibilityIn(groups: string): [value: number, unit: string] | undefined {
  const [isMiles, miles, whole = "0", numerator, denominator] = MILES.exec(groups) ?? [];
  if (miles) return [Number(miles), "SM"];
  if (isMiles && Number(denominator) > 0)
    return [Number(whole) + Number(numerator) / Number(denominator), "SM"];
  const metres = METRES.exec(groups)?.[1] ?? (groups.includes(" CAVOK ") ? "9999" : undefined);
  if (metres) return [Number(metres), "m"];
  const kilometres = KILOMETRES.exec(groups)?.[1];
  return kilometres ? [Number(kilometres), "km"] : undefined;
}

/** `M` is the minus sign. */
function numberIn(code: string | undefined): number | undefined {
  const value = Number(code?.replace("M", "-"));
  return Number.isNaN(value) ? undefined : value || 0;
}
