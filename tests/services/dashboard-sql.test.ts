import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { writeDashboard } from "../../src/cli/handlers/dashboard.ts";
import { COLOURS } from "../../src/dashboard/page/colouring.ts";
import { withinLake } from "../../src/dashboard/read.ts";
import { type DashboardServer, serveDashboard } from "../../src/dashboard/server.ts";
import { ALL_TIME } from "../../src/lake/range.ts";
import { eventfulLake } from "../dashboard/eventful.ts";
import {
  callsigns,
  forgive,
  open,
  PATIENT,
  page,
  painted,
  press,
  search,
  shows,
  showsTime,
  textOf,
  useBrowser,
} from "../dashboard/page.ts";
import { details } from "../subjects/routes/support.ts";
import { cli } from "../support/cli.ts";
import { type TestLake, testLake } from "../support/lake.ts";
import { temporaryFolder } from "../support/temporary.ts";

let lake: TestLake;
let server: DashboardServer;
let still: string;
let replay: string;

useBrowser();
beforeAll(async () => {
  lake = await eventfulLake();
  const { context } = lake;
  const write = async (options = {}) =>
    (await writeDashboard(context, join(temporaryFolder(), "sky.html"), options)).url;
  still = await write();
  replay = await write({ period: await withinLake(context, ALL_TIME), replay: { mostMoments: 12 } });
  server = await serveDashboard((await testLake({ settings: { lake: lake.folder } })).context, { port: 0 });
});
afterAll(() => server.close());

/** Each row of a query as its values with spaces between, which is how a row of the page reads. */
const lines = async (query: string) =>
  (await lake.query(query)).map((row) =>
    Object.values(row)
      .filter((value) => value !== null)
      .join(" "),
  );
const line = async (query: string) => {
  const found = await lines(query);
  expect(found).toHaveLength(1);
  return found[0];
};
const textsOf = async (selector: string) =>
  (await page.locator(selector).allInnerTexts()).map((text) => text.replace(/\s+/g, " ").trim());

const instant = (clock: string) => `2026-03-02T${clock}:00Z`;

async function openAt(clock: string, more = "") {
  await open(`${server.url}#at=${instant(clock)}${more}`);
  await expect.poll(() => textOf("#connection"), PATIENT).toBe("Browsing the lake");
}

const storyOf = (callsign: string, until = "23:00") =>
  lines(`
    select strftime(time, '%H:%M'), text, weather from usage.stories
    where callsign = '${callsign}' and greatest(time, end_time) <= '${instant(until)}' order by sequence, time`);

test("a search finds the aircraft that SQL does, and Enter opens what was meant", async () => {
  await open(still);
  for (const [words, condition, count] of [
    ["United Airlines", "airline_name = 'United Airlines'", 2],
    ["7500", "squawk = '7500' or icao24 in (select icao24 from usage.alerts where detail like '%7500%')", 2],
    ["DAL", "callsign like 'DAL%'", 1],
    ["take-off", "trajectory_phase = 'TAKEOFF'", 1],
    ["DDA004", "icao24 = 'dda004'", 1],
  ] as const) {
    const expected = await lines(`select callsign from usage.dashboard where ${condition} order by 1`);
    expect(expected, words).toHaveLength(count);
    await search(words);
    expect((await callsigns()).sort(), words).toEqual(expected);
    expect(expected, words).toContain(await textOf("#details h2"));
  }
  await search("Zurich");
  expect(await textOf("#airport h2")).toBe("LSZH");
});

test("an emergency outlasts a report without a squawk, and a silent aircraft can be opened", async () => {
  await open(still);
  const emergencies = await lines(
    "select callsign from usage.alerts where kind = 'emergency_squawk' order by 1",
  );
  expect(emergencies).toEqual(["HIJACK5", "SILENT7"]);
  expect(await lines("select squawk from usage.dashboard where callsign in ('HIJACK5', 'SILENT7')")).toEqual([
    "",
  ]);
  expect((await textsOf("#alerts [data-kind=emergency_squawk] strong")).sort()).toEqual(emergencies);
  expect(await textOf("#headline")).toContain("Emergencies 2 1 no longer heard");

  const heard = await line(
    "select strftime(max(observation_time), '%H:%M') from formatted.flights where callsign = 'SILENT7'",
  );
  await press(new RegExp(`^SILENT7 Emergency last heard ${heard}`));
  expect(await textOf("#details")).toMatch(new RegExp(`EMERGENCY Squawk 7600.* Last heard at ${heard}`));
  expect(await textOf("#alerts")).not.toContain("ended");
});

test("an airport's card has its own METAR, and an aircraft's has its SIGMET's levels and validity", async () => {
  await open(still);
  for (const [station, sky] of [
    ["LFPG", "Thunderstorm"],
    ["LFPO", "Clear"],
  ]) {
    await search(station);
    expect(await textOf("#airport section >> nth=0")).toBe(
      await line(`
        select 'Weather', flight_category,
          concat('${sky}, wind ', format('{:03d}° {} kt', wind_direction::int, wind_speed_kt::int), ', gusts ' || wind_gust_kt::int || ' kt,', if(wind_gust_kt is null, ',', '')),
          format('visibility {:.1f} km, {} °C', visibility_m / 1000, temperature_c::int),
          'METAR of ' || station || strftime(observed_at, ' at %H:%M'), raw_text
        from formatted.metars where station = '${station}'`),
    );
  }
  await search("LFPB");
  expect(await textOf("#airport")).toMatch(
    /Weather nearby Thunderstorm.* METAR of LFPG at 14:00, \d+ km away/,
  );

  await search("BUMPY9");
  expect(await textOf("#details")).toContain(
    await line(`
      select format('{} {}, FL{}–{}, valid {} to {}', fir_id, series, base_ft::int // 100, top_ft::int // 100,
        strftime(valid_from, '%H:%M'), strftime(valid_to, '%H:%M'))
      from formatted.sigmets semi join (from usage.dashboard where callsign = 'BUMPY9') using (sigmet_id)`),
  );
});

test("the points of a METAR's rain and heavy snow add up to the stored score", async () => {
  await open(still);
  for (const [callsign, reasons] of [
    ["RAINY", /Precipitation, reported as -RA \+/],
    ["SNOWY", /Wind of 65 km\/h \+\d+ Heavy precipitation, reported as \+SHSN \+/],
  ] as const) {
    const [{ risk_score, risk_factors, weather_station }] = await lake.query(
      `from usage.dashboard where callsign = '${callsign}'`,
    );
    await search(callsign);
    const card = await textOf("#details");
    const points = [...card.matchAll(/ \+(\d+)/g)].map(([, each]) => Number(each));
    expect(card).toMatch(reasons);
    expect(card).toContain(`${risk_score} of 100`);
    expect(card).toContain(`METAR of ${weather_station}`);
    expect(points).toHaveLength(String(risk_factors).split(",").length);
    expect(points.reduce((a, b) => a + b)).toBe(risk_score);
  }
});

test("an airport's card has its hours and runways, and leads to a report with the same totals", async () => {
  await open(still);
  await search("KDEN");
  const hours = await lines(`
    select strftime(hour, '%H:%M'), observed_minutes, takeoffs, landings, go_arounds, round(holding_minutes)
    from usage.airport_hours where airport_icao = 'KDEN' order by hour desc`);
  expect(hours.at(-1)).toMatch(/^12:00 \d+ 1 2 1 [1-9]/);
  expect(await textsOf("#airport .hours tbody tr")).toEqual(["2026-03-02", ...hours]);
  expect(await textsOf("#airport .runways tbody tr")).toEqual(
    await lines(`
      select runway, format('{:,}', round(length_m)::int), count_if(kind = 'takeoff'), count_if(kind = 'landing')
      from enriched.movements join reference.runways using (airport_icao, runway) where airport_icao = 'KDEN' group by 1, 2`),
  );
  const [, ...command] = (await textOf("#airport .command")).split(" ");
  const { stdout } = await cli().ok([
    ...command.slice(0, command.indexOf("--output")),
    "--lake",
    lake.folder,
  ]);
  expect(stdout).toMatch(/Take-offs +1\nLandings +2\nGo-arounds +1\n/);
});

test("an aircraft's card tells its story, with its go-around or its hold", async () => {
  for (const [callsign, clock, words] of [
    ["UAL1", "12:20", "goes around"],
    ["SWA3", "12:30", "circles for"],
  ]) {
    await openAt(clock);
    await search(callsign);
    const story = await storyOf(callsign);
    expect(story.join()).toContain(words);
    expect(await textsOf("#details .story li")).toEqual(story);
  }
});

test("a past moment shows no later landing, no end of a hold, and only the part of its hour that had passed", async () => {
  await openAt("12:10");
  await search("UAL1");
  const story = await storyOf("UAL1", "12:10");
  expect(story).toHaveLength(2);
  expect(await textsOf("#details .story li")).toEqual(story);
  expect(await textOf("#details")).not.toContain("To KDEN");
  await search("SWA3");
  expect((await textsOf("#details .story li")).at(-1)).toBe(
    await line(
      "select strftime(time, '%H:%M'), 'It enters a hold.' from usage.stories where kind = 'holding'",
    ),
  );

  await search("KDEN");
  const counts = await line(`
    select count_if(kind = 'takeoff'), count_if(kind = 'landing')
    from enriched.movements where airport_icao = 'KDEN' and movement_time <= '${instant("12:10")}'`);
  expect(counts).toBe("1 0");
  expect(await textOf("#airport .hours tbody")).toMatch(new RegExp(`12:00 1[01] ${counts} 1 `));
  expect(await textOf("#airport")).toContain("SWA3 is holding");
});

test("a gap is on the timeline, and in it the page stays with the last moment before", async () => {
  const gaps = await lines(
    "select strftime(gap_start, '%H:%M'), 'to', strftime(gap_end, '%H:%M') from usage.feed_gaps",
  );
  expect(gaps).toHaveLength(1);
  const last = await line(
    `select strftime(max(observation_time), '%H:%M:%S') from formatted.flights where observation_time < '${instant("13:00")}'`,
  );
  await open(`${replay}#at=${instant("13:30")}&airport=LFPG`);
  await expect.poll(() => textOf("#age"), PATIENT).toBe(`Past: no data from ${gaps[0]}`);
  await showsTime(last);
  expect(await page.locator(".bars [data-kind=Gap]").count()).toBe(1);
  expect(await textOf("#airport")).not.toContain("METAR");
});

test("junction counts are shown, and a silent sensor is not congested", async () => {
  await open(still);
  expect(await lines("select sensor_id from usage.road_congestion where is_congested order by 1")).toEqual([
    "JAMMED",
    "QUIET",
  ]);
  expect(await textOf("#roads")).toMatch(
    /1 of 1 sensors congested .* and 1 silent .* JAMMED .* Congested .* QUIET .* Silent/,
  );
  expect(await textsOf("#junctions tbody tr")).toEqual(
    await lines(`
      select junction, strftime(max(observed_at), '%Y-%m-%d %H:%M'), arg_max(vehicles, observed_at), sum(vehicles), count(*)
      from formatted.road_counts group by 1`),
  );
});

test("the address keeps the legend's filter and a fitted view, and Back undoes a selection", async () => {
  await open(still);
  await press(/^Unknown \d+/);
  // The address follows a moment later, so each change is waited for.
  await expect.poll(() => page.url(), PATIENT).toMatch(/#view=[^&]+&colour=risk&hide=unknown$/);
  const unfitted = page.url();
  await press("Fit");
  await expect.poll(() => page.url(), PATIENT).not.toBe(unfitted);
  const [shown, scale] = [await callsigns(), await textOf(".scale")];
  await open(page.url());
  expect([await callsigns(), await textOf(".scale")]).toEqual([shown, scale]);

  await press("SNOWY");
  await press("RAINY");
  await page.goBack();
  await expect.poll(() => textOf("#details h2"), PATIENT).toBe("SNOWY");
  await page.goBack();
  await page.locator("#details").waitFor({ state: "hidden" });
});

test("dots that would cover each other open a list, whose events each go to their own moment", async () => {
  await open(replay);
  await press(/^2 events from 12:0/);
  await press(/UAL1 went around/);
  await showsTime(
    await line(
      "select strftime(date_trunc('minute', event_time + interval '59 seconds'), '%H:%M:%S') from enriched.events where kind = 'go_around'",
    ),
  );
  expect(await textOf("#details")).toMatch(/^UAL1 .* goes around/);
});

test("a button that is held down during play still gets its click", async () => {
  await openAt("12:01");
  await press("Play");
  await page.locator("#legend button").first().click({ delay: 2000 });
  expect(await page.locator("#legend [aria-pressed=false]").count()).toBe(1);
});

test("a moment that failed to load is fetched again", async () => {
  await openAt("12:10");
  await page.route("**/moment.json*", (route) => route.fulfill({ status: 503 }), { times: 1 });
  await page.getByRole("slider").press("ArrowRight");
  await showsTime("12:11:00");
  forgive("503");
});

test("on a phone the search box stays put, and a tapped aircraft's card is in sight", async () => {
  await open(`${still}#view=47.46,8.55,200`, 360);
  const box = page.getByLabel("Search the map");
  await box.focus();
  const before = await box.boundingBox();
  await box.pressSequentially("snowy");
  expect(await box.boundingBox()).toEqual(before);
  await page.locator("#map").tap();
  expect(await textOf("#details h2")).toBe("SNOWY");
  const { y, height } = await page.locator("#details").boundingBox();
  expect([y > 0, y + height]).toEqual([true, 740]);
});

test("the page opens with the busy airports in view, and rounds a speed once", async () => {
  await open(still);
  expect(await textOf("#airports")).toContain("KDEN");
  await search("UAL7500");
  expect(await textOf("#details")).toContain(
    await line(
      "select 'Speed', round(mps_to_knots(velocity)), 'kt' from usage.dashboard where callsign = 'UAL7500'",
    ),
  );
});

test("a lake of routes alone opens on them, and not on a call for aircraft", async () => {
  const routes = await testLake();
  await routes.add("routes", [details("one", 0)]);
  await routes.run();
  await open((await writeDashboard(routes.context, join(temporaryFolder(), "sky.html"))).url);
  expect(await textsOf("main h2:visible")).toEqual(["Routes"]);
});

describe("the layers", () => {
  const ALL = "&layers=pireps,winds,gps";
  const keys = () => textsOf("#layers [data-layer] > :first-child");

  /** What the pointer is told at a place. The search leaves no aircraft there to answer instead. */
  async function toldAt(place: string) {
    await page.evaluate((view) => {
      const parts = new URLSearchParams(location.hash.slice(1));
      parts.set("view", view);
      return new Promise((resolve) => {
        addEventListener("hashchange", resolve, { once: true });
        location.hash = parts.toString();
      });
    }, `${place},400`);
    await page.mouse.move(0, 0);
    await page.locator("#map").hover();
    return textOf(".tooltip");
  }

  test("are off until they are switched on, show what SQL has, and stay in the address", async () => {
    await open(`${still}#view=50,0,12&colour=risk&hide=high,medium,low,unknown`);
    expect(await textsOf("#layers [aria-pressed=false]")).toEqual([
      "Pilots' reports",
      "Winds aloft",
      "GPS interference",
    ]);
    expect(await shows(COLOURS.yellow)).toBe(false);
    for (const name of ["Pilots' reports", "Winds aloft", "GPS interference"]) await press(name);
    await expect.poll(() => page.url(), PATIENT).toContain(ALL);

    await open(page.url());
    await expect
      .poll(keys, PATIENT)
      .toEqual([
        "Pilots' reports: 2 reports of the last hour, up to 14:10",
        "Winds aloft: 1 cell of this hour and the last, up to 14:10",
        "GPS interference: 1 cell of this day, up to 14:10",
      ]);
    expect((await painted(COLOURS.yellow)).pixels).toBeGreaterThan(0);
    expect((await painted(COLOURS.wind)).pixels).toBeGreaterThan(0);

    const placeOf = (rows: string) => line(`select latitude || ',' || longitude from ${rows}`);
    const report = "formatted.pireps where latitude = 47";
    expect(await toldAt(await placeOf(report))).toBe(
      await line(
        `select format('Report at {}, {:,} ft, turbulence {}', strftime(observed_at, '%H:%M'), altitude_ft::int, turbulence), raw_text from ${report}`,
      ),
    );
    expect(await toldAt(await placeOf("usage.winds_aloft"))).toContain(
      await line(`
        select format('FL{}: {}° {:.1f} kt, −{:.1f} °C, {} aircraft', flight_level, wind_direction::int, wind_speed_kt, -temperature_c, aircraft)
        from usage.winds_aloft`),
    );
    const jammed = "usage.gps_interference where affected > 0";
    expect(await toldAt(await placeOf(jammed))).toBe(
      await line(
        `select format('GPS of {} aircraft {} lost their fix: a share of {:.1f}%', aircraft, affected, 100 * share) from ${jammed}`,
      ),
    );
  });

  test("show nothing later than the moment, on a server and in a saved replay", async () => {
    const quiet = "&colour=risk&hide=high,medium,low,unknown";
    const jammed = await line(
      "select latitude || ',' || longitude from usage.gps_interference where affected > 0",
    );
    for (const url of [server.url, replay]) {
      await open(`${url}#at=${instant("14:02")}${ALL}${quiet}`);
      await expect
        .poll(async () => (await keys())[0], PATIENT)
        .toBe("Pilots' reports: 1 report of the last hour, up to 14:02");
      await expect.poll(async () => (await keys()).join(), PATIENT).not.toContain("reading");
      expect(await toldAt("53.5,3.5")).toContain("270° 40.0 kt");
      expect(await toldAt(jammed)).toContain("0 lost their fix");
    }
  });

  test("are not offered for a time that has none", async () => {
    await openAt("12:10", ALL);
    expect(await page.locator("#layers").isVisible()).toBe(false);
  });
});
