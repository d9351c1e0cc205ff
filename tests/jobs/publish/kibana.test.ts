import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { objects as declared } from "../../../deploy/kibana/objects.js";
import { importKibana } from "../../../src/cli/handlers/init-kibana.ts";
import { Terminal } from "../../../src/cli/terminal.ts";
import { INDEX_FIELDS } from "../../../src/jobs/publish/elasticsearch.ts";
import { packagePath } from "../../../src/package-path.ts";
import { testLake } from "../../support/lake.ts";
import { type Received, standIn } from "../../support/stand-in.ts";

const parseLines = (text: string) =>
  text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
const objects = parseLines(readFileSync(packagePath("deploy/kibana/skysafe.ndjson"), "utf8"));

/** Every value under one of the keys, however deep, and inside the attributes that hold JSON as text. */
function valuesOf(value: unknown, ...keys: string[]) {
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, item]) => [
    ...(keys.includes(key) ? [item].flat() : []),
    ...valuesOf(key.endsWith("JSON") ? JSON.parse(item) : item, ...keys),
  ]);
}

describe("the saved objects", () => {
  it("are what deploy/kibana/build.js writes", () => {
    expect(objects).toEqual(declared);
  });

  it("make one dashboard of all the panels, without overlap", () => {
    const dashboard = objects.find(({ type }) => type === "dashboard");
    const panels = JSON.parse(dashboard.attributes.panelsJSON);
    const shown = panels.map(({ type, panelIndex, panelRefName }) => {
      const reference = dashboard.references.find(({ name }) => name === `${panelIndex}:${panelRefName}`);
      const { attributes } = objects.find((object) => object.type === type && object.id === reference.id);
      return attributes.visualizationType ?? type;
    });
    expect(shown).toEqual(["map", "map", "lnsXY", "lnsPie", "lnsXY", "lnsPie", "lnsDatatable", "search"]);
    const cells = panels.flatMap(({ gridData: { x, y, w, h } }) =>
      Array.from({ length: w * h }, (_, cell) => `${x + (cell % w)},${y + Math.floor(cell / w)}`),
    );
    expect(new Set(cells).size).toBe(cells.length);
  });

  const panels = objects.filter(({ type }) => type !== "dashboard" && type !== "index-pattern");

  it.each(panels)("$id reads the data view", ({ attributes, references }) => {
    const layers = Object.keys(attributes.state?.datasourceStates.formBased.layers ?? {});
    const names = [
      ...valuesOf(attributes, "indexPatternRefName", "indexRefName"),
      ...layers.map((layer) => `indexpattern-datasource-layer-${layer}`),
    ];
    const { id } = objects.find(({ type }) => type === "index-pattern");
    expect(names).not.toEqual([]);
    expect(references).toEqual(names.map((name) => ({ type: "index-pattern", id, name })));
  });

  it.each(panels)("$id names only fields of the index", ({ attributes }) => {
    const queries = valuesOf(attributes, "query").filter((query) => typeof query === "string");
    const fields = [
      ...valuesOf(attributes, "sourceField", "geoField", "tooltipProperties"),
      ...queries.flatMap((query) => query.match(/\w+(?=:)/g) ?? []),
      ...(attributes.columns ?? []),
      ...(attributes.sort ?? []).map(([field]) => field),
    ].filter((field) => field !== "___records___");
    expect(fields).not.toEqual([]);
    expect(fields.filter((field) => !(field in INDEX_FIELDS))).toEqual([]);
  });

  it.each(panels.filter(({ type }) => type === "lens"))("$id draws its own columns", ({ attributes }) => {
    const { datasourceStates, visualization } = attributes.state;
    const { columns } = datasourceStates.formBased.layers[valuesOf(visualization, "layerId")[0]];
    const drawn = valuesOf(visualization, "xAccessor", "accessors", "primaryGroups", "metrics", "columnId");
    expect(drawn).toEqual(Object.keys(columns));
    for (const { sourceField, dataType } of Object.values(columns))
      expect(dataType).toBe(INDEX_FIELDS[sourceField]?.type === "keyword" ? "string" : "number");
  });
});

async function upload({ headers, body }: Received) {
  const form = await new Response(body, { headers: { "content-type": headers["content-type"] } }).formData();
  const file = form.get("file") as File;
  return { name: file.name, objects: parseLines(await file.text()) };
}

async function importWith(settings: Record<string, unknown>, json = false) {
  const lines: string[] = [];
  const terminal = Object.assign(new Terminal({ json }), {
    print: (text: string) => lines.push(text),
    error: (text: string) => lines.push(`error: ${text}`),
  });
  const code = await importKibana({ ...(await testLake({ settings })).context, terminal });
  return { code, lines };
}

describe("importing", () => {
  it("uploads the objects, with the data view on the configured index", async () => {
    const successResults = objects.map(({ type, id }) => ({ type, id, destinationId: `new-${id}` }));
    const kibana = await standIn({ json: { success: true, successCount: objects.length, successResults } });
    const { code, lines } = await importWith({
      "kibana.url": `${kibana.url}/s/ops/`,
      "elasticsearch.index": "fleet",
      "elasticsearch.api_key": "a2V5",
    });

    const [request] = kibana.requests;
    expect(request.target).toBe("/s/ops/api/saved_objects/_import?overwrite=true");
    expect(request.headers).toMatchObject({ "kbn-xsrf": "true", authorization: "ApiKey a2V5" });
    const [dataView, ...rest] = objects;
    expect(await upload(request)).toEqual({
      name: "skysafe.ndjson",
      objects: [{ ...dataView, attributes: { ...dataView.attributes, title: "fleet" } }, ...rest],
    });
    expect(code).toBe(0);
    expect(lines.join("\n")).toContain(`${kibana.url}/s/ops/app/dashboards#/view/new-skysafe`);
  });

  it("reports each object that fails under HTTP 200", async () => {
    const errors = [
      { type: "map", id: "skysafe-risk-map", error: { type: "unsupported_type" } },
      {
        type: "dashboard",
        id: "skysafe",
        error: { type: "missing_references", references: [{ type: "map", id: "skysafe-risk-map" }] },
      },
    ];
    const kibana = await standIn({ json: { success: false, successCount: 0, errors } });
    const { code, lines } = await importWith({ "kibana.url": kibana.url }, true);
    expect(code).toBe(1);
    expect(lines.slice(0, 2)).toEqual([
      "error: Kibana did not import map skysafe-risk-map: unsupported_type.",
      "error: Kibana did not import dashboard skysafe: missing_references: map skysafe-risk-map.",
    ]);
    expect(JSON.parse(lines[2]).kibana).toMatchObject({
      imported: [],
      errors: { length: 2 },
      dashboard_url: null,
    });
  });

  it.each([
    [{ status: 422, json: { message: "belongs to a more recent version" } }, /HTTP 422, belongs to a more/],
    [{ status: 401, json: { message: "Unauthorized" } }, /Check elasticsearch\.api_key/],
    [{ body: "<html>Log in</html>" }, /Check its address and port/],
    [{ json: { acknowledged: true } }, /Check its address and port/],
  ])("fails on %j", async (reply, message) => {
    await expect(importWith({ "kibana.url": (await standIn(reply)).url })).rejects.toThrow(message);
  });

  it("asks for the address", async () => {
    await expect(importWith({})).rejects.toThrow("Set SKYSAFE_KIBANA_URL");
  });
});
