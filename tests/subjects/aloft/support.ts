import { NOON } from "../../support/feeds.ts";

/** A pilot's report as the API gives it, with nothing decoded: unless told otherwise, at noon and FL350 over 48 N, 2 E. */
export function pirep(text: string, given: Record<string, unknown> = {}) {
  const blank = { tbInt1: "", tbInt2: "", icgInt1: "", icgInt2: "", tbBas1: null, tbTop1: null, temp: null };
  const place = { obsTime: NOON, lat: 48, lon: 2, fltLvl: 350 };
  return {
    ...blank,
    ...place,
    pirepType: "PIREP",
    acType: "B738",
    rawOb: `ZZZ UA /OV ZZZ/TP B738${text}`,
    ...given,
  };
}

export function airep(given: Record<string, unknown> = {}) {
  const air = { temp: -50, wdir: 270, wspd: 80 };
  return pirep("", {
    ...air,
    pirepType: "AIREP",
    acType: "TST9",
    rawOb: "ARP TST9 F350 MS50 270/080KT",
    ...given,
  });
}

/** The file of the world's reports, with its lines above the header and its repeated headings. */
export function cacheCsv(reports: { time?: string; first?: string; second?: string; isBad?: boolean }[]) {
  const layer = "turbulence_intensity,turbulence_base_ft_msl,turbulence_top_ft_msl";
  return [
    "No errors",
    "No warnings",
    `${reports.length} results`,
    `observation_time,bad_location,aircraft_ref,latitude,longitude,altitude_ft_msl,${layer},${layer},icing_intensity,report_type,raw_text`,
    ...reports.map(
      ({ time = "2026-03-02T12:00:00Z", first = ",,", second = ",,", isBad }, index) =>
        `${time},${isBad ? "TRUE" : ""},B738,48,2,35000,${first},${second},,PIREP,ZZZ UA /OV ZZZ${index}`,
    ),
    "",
  ].join("\n");
}

/** A receiver's snapshots, a minute apart from noon. `aircraftAt` gives those of a minute, as readsb names their fields. */
export function receiverLog(minutes: number, aircraftAt: (minute: number) => Record<string, unknown>[]) {
  const usual = { type: "adsb_icao", alt_baro: 35_000, gs: 450, track: 90, seen: 0, seen_pos: 0 };
  return Array.from({ length: minutes }, (_, minute) =>
    JSON.stringify({
      now: NOON + 60 * minute,
      aircraft: aircraftAt(minute).map((each) => ({ ...usual, ...each })),
    }),
  ).join("\n");
}
