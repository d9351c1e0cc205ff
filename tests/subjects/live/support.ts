import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ingestLive, type LiveRequest, sourceStatuses } from "../../../src/jobs/live/ingest-live.ts";
import { settingNames, variableFor } from "../../../src/jobs/settings.ts";
import type { DatasetName } from "../../../src/subjects/datasets.ts";
import { NOON } from "../../support/feeds.ts";
import { testLake } from "../../support/lake.ts";
import { standInSources } from "../../support/stand-in-sources.ts";

/** A real lake that polls stand-ins, on a clock that the test moves. It starts at noon. */
export async function liveLake(settings: Record<string, unknown> = {}) {
  const clock = { time: NOON * 1000 };
  const now = () => clock.time;
  const servers = await standInSources(now);
  const addresses = settingNames()
    .map((name) => [name, servers.env[variableFor(name)]])
    .filter(([, url]) => url);
  const lake = await testLake({ settings: { ...Object.fromEntries(addresses), ...settings }, now });

  /** The report of a dataset's first source. */
  const poll = async (dataset: DatasetName, more: LiveRequest = {}) =>
    (await ingestLive(lake.context, { dataset, ...more }))[0];
  const status = async (name: string) =>
    (await sourceStatuses(lake.context)).find(({ source }) => source === name);
  const rawFiles = () => filesIn(lake.folder).filter((file) => /raw.*[0-9a-f]{64}/.test(file));
  return { ...servers, ...lake, clock, poll, status, rawFiles };
}

export function filesIn(folder: string) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
}

export function everythingIn(folder: string) {
  return filesIn(folder)
    .map((file) => `${file}\n${readFileSync(file, "latin1")}`)
    .join("\n");
}
