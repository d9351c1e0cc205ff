import { expect, test } from "vitest";
import { parseFile } from "../../src/engine/raw/parse.ts";
import { NeedsFlags } from "../../src/errors.ts";
import { readDataset } from "../../src/subjects/datasets.ts";
import { NOON } from "./samples.ts";
import { fileOf } from "./support.ts";

const inspect = async (dataset, content, options = {}) =>
  parseFile(readDataset, [dataset, fileOf(content), options, undefined]);

test.each([
  [
    "an address, a time and units",
    "flights",
    "lat,lon,altitude,speed\n49,2,35000,450\n",
    "--set icao24=<value> --at <time> --units aviation",
    { set: { icao24: "39abcd" }, at: NOON, units: "aviation" },
  ],
  [
    "units and the order of its dates",
    "flights",
    "time,hex,lat,lon,alt\n01/02/2026 12:00,39abcd,49,2,3500\n",
    "--units aviation --date-format dmy",
    { units: "aviation", dateFormat: "dmy" },
  ],
  [
    "units that only its values tell",
    "flights",
    `time,icao24,lat,lon,baro_altitude,gs\n${NOON},39abcd,49,2,35000,450\n`,
    "--units aviation",
    { units: "aviation" },
  ],
  [
    "columns that it has under other names",
    "flights",
    "FixTime,icao24,gps_lat,gps_lon\n2/1/2026 1:00 PM,39abcd,49,2\n",
    "--map latitude=gps_lat --map longitude=gps_lon --map observation_time=FixTime --date-format mdy",
    { map: { latitude: "gps_lat", longitude: "gps_lon", observation_time: "FixTime" }, dateFormat: "mdy" },
  ],
  [
    "columns that only their values tell",
    "flights",
    "Zeit;lat;lon;Kennung\n01/02/2026 10:00;48,9;2,5;3c6444\n",
    "--map icao24=Kennung --map observation_time=Zeit --date-format dmy",
    { map: { icao24: "Kennung", observation_time: "Zeit" }, dateFormat: "dmy" },
  ],
  [
    "units and a time",
    "routes",
    "id,callsign,baro_altitude\nf1,AFR12,9000\n",
    "--units aviation --at <time>",
    { units: "aviation", at: NOON },
  ],
  [
    "a junction and the order of its dates",
    "road",
    "time,vehicles\n01/02/2026 12:00,5\n",
    "--set junction=<value> --date-format dmy",
    { set: { junction: "A" }, dateFormat: "dmy" },
  ],
])("a file that lacks %s is refused once", async (_, dataset, content, flags, options) => {
  const error = await inspect(dataset, content).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(NeedsFlags);
  expect(error.flags.join(" ")).toBe(flags);
  for (const flag of flags.match(/--[a-z-]+/g)) expect(error.message).toContain(flag);
  expect(await inspect(dataset, content, options)).toMatchObject({ records: 1, times: expect.any(Object) });
});

test("the refusal also tells of a fault that would come next", async () => {
  await expect(inspect("flights", "time,lat,lon\nnoon,49,2\n")).rejects.toThrow(
    /no column for icao24.* Also, none of its rows can be read/,
  );
});
