// The groups of a report's body, as WMO's code FM 15 and the US and Canadian manuals write them.
import type { RawRecord } from "../../../input/reader.ts";
import type { Heading } from "./heading.ts";

/** Where the observation ends, and a trend, a colour state or the remarks begin. */
const END_OF_OBSERVATION =
  / (?:RMK|NOSIG|TEMPO|BECMG|INTER|PROB\d\d|FM\d{4,6}|(?:BLACK)?(?:BLU|WHT|GRN|YLO\d?|AMB|RED))(?![A-Z\d])/;
/** `E` marks an estimate, and `P` a speed beyond what can be written. Some stations leave the knots unsaid. */
const WIND = / E?(VRB|\d{3}|\/{3})P?(\d{2,3}(?=[GKM])|\d\d)(?:GP?(\d{2,3}))?(KT|MPS|KMH)?S?(?= )/;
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

/** The fields of a report's body, in the report's own units; or its `problem`. */
export function decode({ station, isCorrection, body }: Heading): RawRecord {
  const groups = ` ${body.split(END_OF_OBSERVATION, 1)[0]} `;
  if (groups.includes(" NIL ")) return { problem: "no observation (NIL)" };
  const [, temperature, dewPoint] = TEMPERATURES.exec(groups) ?? [];
  const [, pressureCode, pressure] = PRESSURE.exec(groups) ?? [];
  // Further on, bare numbers are a country's own additions.
  const [start = ""] = groups.split(/(?<= )(?:M?\d\d\/M?\d\d|[QA]\d{4}) /, 1);
  const [, direction, speed, gust, windUnit = "KT"] = WIND.exec(start) ?? [];
  const [visibility, visibility_unit] = visibilityIn(start) ?? [];
  const sky = groups.match(SKY)?.join("").trim();
  const weather = groups.match(WEATHER)?.join("").trim();
  if ((speed ?? visibility ?? sky ?? weather ?? temperature ?? pressure) === undefined)
    return { problem: "no weather in report" };
  return {
    station,
    is_correction: isCorrection || CORRECTION.test(groups),
    wind_direction: numberIn(direction),
    wind_speed: numberIn(speed),
    wind_gust: numberIn(gust),
    wind_unit: windUnit,
    visibility,
    visibility_unit,
    sky,
    weather,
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
