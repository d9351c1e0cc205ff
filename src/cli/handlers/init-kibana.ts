import { readFile } from "node:fs/promises";
import { importObjects, type SavedObject } from "../../clients/kibana.ts";
import { EXIT, InputError } from "../../errors.ts";
import { count } from "../../log.ts";
import { packagePath } from "../../package-path.ts";
import type { Session } from "../session.ts";

/** Imports the data view and the dashboard, prints the outcome (with `--json`, one document), and gives the exit code. */
export async function importKibana({ settings, terminal }: Session): Promise<number> {
  const { url } = settings.kibana;
  if (url === undefined) {
    throw new InputError("No Kibana is set. Set SKYSAFE_KIBANA_URL, such as http://127.0.0.1:5601.");
  }
  const { index } = settings.elasticsearch;
  const { imported, errors } = await importObjects(
    { ...settings.elasticsearch, url },
    await objectsFor(index),
  );
  const dashboard = imported.find(({ type }) => type === "dashboard");
  // Built from the parts, to leave out any credentials.
  const { origin, pathname } = new URL(url);
  const link = dashboard && `${origin}${pathname.replace(/\/+$/, "")}/app/dashboards#/view/${dashboard.id}`;

  for (const { type, id, reason } of errors)
    terminal.error(`Kibana did not import ${type} ${id}: ${reason}.`);
  if (errors.length === 0) {
    terminal.report(`Imported ${count(imported.length, "object")} into Kibana, for the index ${index}.`);
    if (link) terminal.report(`Fill it with "skysafe publish --to elasticsearch", then open ${link}`);
  }
  terminal.json({ kibana: { imported, errors, dashboard_url: link ?? null } });
  return errors.length === 0 ? EXIT.done : EXIT.failed;
}

async function objectsFor(index: string): Promise<SavedObject[]> {
  const lines = (await readFile(packagePath("deploy/kibana/skysafe.ndjson"), "utf8")).trim().split("\n");
  return lines.map((line) => {
    const object: SavedObject = JSON.parse(line);
    // A data view's title is the index that it reads.
    if (object.type === "index-pattern") object.attributes.title = index;
    return object;
  });
}
