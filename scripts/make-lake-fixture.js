// Writes tests/fixtures/lakes/<present format>/ with the built CLI. Only for a format that is not released yet.
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const cwd = mkdtempSync(join(tmpdir(), "skysafe-fixture-"));
const skysafe = (args, input) =>
  execFileSync(process.execPath, [join(root, "bin/skysafe.js"), "--quiet", ...args], {
    cwd,
    input,
    env: {},
    encoding: "utf8",
  });
const ingest = (dataset, content, ...flags) => skysafe(["ingest", dataset, "-", ...flags], content);
const query = (sql) => JSON.parse(skysafe(["sql", "--json", sql]));
const simulated = (kind, start, duration) =>
  skysafe(["simulate", kind, "--start", start, "--duration", duration, "--aircraft", "25"]);

skysafe(["init"]);
ingest("airports", "icao,name,lat,lon\nZZZA,Invented Field,47.2,1.1\n");
ingest("airlines", "icao,name,country\nZZZ,Invented Air,France\n");
ingest("aircraft", "icao24,registration,typecode\nabc123,F-ZZZZ,A320\n");
ingest(
  "runways",
  "airport_ident,length_ft,closed,le_ident,le_latitude_deg,le_longitude_deg,he_ident,he_latitude_deg,he_longitude_deg\n" +
    "ZZZA,7400,0,09,47.2,1.085,27,47.2,1.115\n",
);
ingest("road", "DateTime,Junction,Vehicles\n2026-06-09 23:00:00,1,15\n");
for (const kind of ["weather", "metars", "sigmets", "routes"])
  ingest(kind, simulated(kind, "2026-06-09T23:55Z", "10m"));
ingest("pireps", "obsTime,lat,lon,fltLvl,rawOb\n2026-06-09T23:56:00Z,48,2,300,UA /FL300/TB MOD\n");
ingest("road", simulated("sensors", "2026-06-09T23:59Z", "2m"));
ingest("flights", simulated("flights", "2026-06-09T23:55Z", "7m"));
skysafe(["run", "--offline"]);
// A file with a reject, read wrongly and then corrected; and commits after the checkpoints.
const table =
  "icao24,time,lat,lon,altitude\nabc123,2026-06-10T00:01:30Z,48,2,9000\nabc124,2026-06-10T00:01:30Z,,,\n";
ingest("flights", table, "--units", "metric");
skysafe(["maintain", "--grace", "0s"]);
ingest("flights", table, "--units", "aviation");
ingest("flights", simulated("flights", "2026-06-10T00:02Z", "2m"));
skysafe(["run", "--offline"]);

const tables = {};
for (const { name, kind } of JSON.parse(skysafe(["tables", "--json"]))) {
  const columns = query(`describe ${name}`).map((column) => [column.column_name, column.column_type]);
  const row = `row(${columns.map(([column]) => `"${column}"`)})::varchar`;
  const [{ rows, digest }] = query(
    `select count(*) as rows, md5(coalesce(string_agg(${row}, '|' order by ${row}), '')) as digest from ${name}`,
  );
  tables[name] = { columns: Object.fromEntries(columns), rows, digest: kind === "view" ? null : digest };
}

const { format_version } = JSON.parse(readFileSync(join(cwd, "lake/_skysafe/format.json"), "utf8"));
const target = join(root, `tests/fixtures/lakes/${format_version}`);
rmSync(target, { recursive: true, force: true });
cpSync(join(cwd, "lake"), join(target, "lake"), { recursive: true });
writeFileSync(join(target, "tables.json"), `${JSON.stringify(tables, null, 1)}\n`);
rmSync(cwd, { recursive: true });
