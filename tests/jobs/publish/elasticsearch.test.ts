import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:https";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { SearchIndex } from "../../../src/clients/elasticsearch.ts";
import { feedElasticsearch, INDEX_FIELDS } from "../../../src/jobs/publish/elasticsearch.ts";
import { run } from "../../../src/jobs/run.ts";
import { currentWeather, NOON, snapshot } from "../../support/feeds.ts";
import { type TestLake, testLake } from "../../support/lake.ts";
import { skipWaits } from "../../support/no-waits.ts";
import { type Received, type Reply, standIn } from "../../support/stand-in.ts";
import { temporaryFolder } from "../../support/temporary.ts";
import { loopbackCertificate } from "./certificate.ts";

// What a real server does with these requests is tested in tests/services/opensearch.test.ts.

// Retries in this process do not wait.
skipWaits();

const linesOf = ({ body }: Received) =>
  body
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
const idsOf = (request: Received) => linesOf(request).flatMap((line) => line.index?._id ?? []);

/** An empty index with the right mapping. `item` decides how each document is taken. */
async function searchServer(item: (id: string) => object = () => ({ status: 201 })) {
  const server = await standIn((request): Reply => {
    if (request.path.endsWith("/_bulk"))
      return { json: { items: idsOf(request).map((id) => ({ index: item(id) })) } };
    if (request.path.endsWith("/_mapping"))
      return { json: { any: { mappings: { properties: INDEX_FIELDS } } } };
    return { json: { count: 0, hits: { hits: [] } } };
  });
  return { ...server, bulks: () => server.requests.filter(({ path }) => path.endsWith("/_bulk")) };
}

let lake: TestLake;
beforeAll(async () => {
  lake = await testLake();
  await lake.add("flights", [snapshot(NOON, [{ callsign: 'A"\n{"delete":{}}' }, { altitude: null }, {}])]);
  await lake.add("weather", [currentWeather(NOON)]);
  await lake.run();
});

function publish(given: object) {
  const { settings } = lake.context;
  const elasticsearch = { ...settings.elasticsearch, ...given };
  return feedElasticsearch({ ...lake.context, settings: { ...settings, elasticsearch } });
}

describe("documents", () => {
  it("are the rows of usage.dashboard with a location, and every field is mapped", async () => {
    const server = await searchServer();
    server.next({ status: 404 }, { json: { acknowledged: true } });
    expect(await publish({ url: `${server.url}/search/` })).toBe(3);

    const [create, [bulk]] = [server.requests[1], server.bulks()];
    expect([create.method, create.path, bulk.path]).toEqual([
      "PUT",
      "/search/sky_safe_flights",
      "/search/_bulk",
    ]);
    const [action, document] = linesOf(bulk);
    expect(action).toEqual({
      index: {
        _index: "sky_safe_flights",
        _id: "abc001",
        version: NOON * 1000,
        version_type: "external_gte",
      },
    });
    expect(Object.keys(document).sort()).toEqual(
      Object.keys(JSON.parse(create.body).mappings.properties).sort(),
    );
    const documents = JSON.parse(JSON.stringify(linesOf(bulk)).replaceAll(".000Z", "Z")).filter(
      (line) => !line.index,
    );
    expect(documents).toMatchObject(await lake.query("from usage.dashboard order by icao24"));
    expect(document.location).toEqual({ lat: 48, lon: 2 });
  });

  it("go in requests of bounded count and size", async () => {
    const server = await searchServer();
    const index = new SearchIndex({ url: server.url, timeout: 60_000 }, "any");
    const writes = (amount: number, source: string) =>
      Array.from({ length: amount }, (_, id) => ({ id: String(id), version: 1, source }));
    await index.write(writes(2001, "{}"));
    await index.write(writes(5, JSON.stringify({ text: "é".repeat(500_000) })));
    expect(server.bulks().map((request) => idsOf(request).length)).toEqual([2000, 1, 4, 1]);
  });
});

describe("failures", () => {
  it("sends again only the items that were put off", async () => {
    const statuses = [429, 429, 201];
    const server = await searchServer((id) => ({ status: id === "abc002" ? statuses.shift() : 201 }));
    expect(await publish({ url: server.url })).toBe(3);
    expect(server.bulks().map(idsOf)).toEqual([["abc001", "abc002", "abc003"], ["abc002"], ["abc002"]]);
  });

  it("reports items that fail under HTTP 200, and spares their old documents", async () => {
    const server = await searchServer(
      (id) =>
        ({
          abc001: { status: 400, error: { type: "document_parsing_exception", reason: "bad field" } },
          abc002: { status: 429 },
        })[id] ?? { status: 201 },
    );
    await expect(publish({ url: server.url })).rejects.toThrow(
      /rejected 2 documents, and took 1:\n {2}abc001: document_parsing_exception: bad field\n {2}abc002: HTTP 429/,
    );
    const { must_not } = JSON.parse(server.requests.at(-1)?.body as string).query.bool;
    expect(must_not).toContainEqual({ ids: { values: ["abc001", "abc002"] } });
  });

  it("goes on when another process creates the index first", async () => {
    const server = await searchServer();
    server.next(
      { status: 404 },
      { status: 400, json: { error: { type: "resource_already_exists_exception" } } },
    );
    expect(await publish({ url: server.url })).toBe(3);
  });

  it.each([{ body: "<html>Welcome</html>" }, { json: {} }, { json: { ok: true } }])(
    "does not take %j for success",
    async (reply) => {
      await expect(publish({ url: (await standIn(reply)).url })).rejects.toThrow(
        "Check its address and port",
      );
    },
  );

  it("updates the lake during an outage, and catches up after it", { tags: ["slow"] }, async () => {
    const server = await searchServer();
    const { add, context, query } = await testLake({ settings: { "elasticsearch.url": server.url } });
    await add("flights", [snapshot(NOON, [{}])]);
    server.next({ fault: "hang-up" }, { status: 429 }, { status: 503 });
    const options = { command: "run", sinks: ["elasticsearch"] } as const;
    expect(await run(context, options)).toMatchObject({
      exitCode: 1,
      errors: [expect.stringContaining("HTTP 503")],
    });
    expect(await query("from usage.dashboard")).toHaveLength(1);
    expect(await run(context, options)).toMatchObject({ exitCode: 0, steps: [], sinks: [{ sent: 1 }] });
  });
});

describe("access", () => {
  const base64 = (text: string) => Buffer.from(text).toString("base64");

  it.each([
    [{ api_key: "ZW5jb2RlZA==" }, "", "ApiKey ZW5jb2RlZA=="],
    [{ api_key: "id:key" }, "", `ApiKey ${base64("id:key")}`],
    [{ username: "ops", password: "pä:ss" }, "", `Basic ${base64("ops:pä:ss")}`],
    [{}, "ops:p%40ss@", `Basic ${base64("ops:p@ss")}`],
  ])("signs in to every request with %j %s", async (credentials, userInfo, expected) => {
    const server = await searchServer();
    await publish({ url: server.url.replace("//", `//${userInfo}`), ...credentials });
    expect(new Set(server.requests.map(({ headers }) => headers.authorization))).toEqual(new Set([expected]));
  });

  it("explains a 401 without the password", async () => {
    const server = await standIn(({ headers }) => ({
      status: 401,
      body: `${headers.authorization} hunter2`,
    }));
    await expect(publish({ url: server.url, username: "ops", password: "hunter2" })).rejects.toThrow(
      "HTTP 401, Basic *** ***. Check elasticsearch.api_key",
    );
  });

  it("trusts a private authority only when it is named", async () => {
    const [own, other] = [loopbackCertificate(), loopbackCertificate()];
    const { server } = await searchServer();
    const secure = createServer(own, (request, response) => server.emit("request", request, response));
    await once(secure.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void secure.close());
    const url = `https://127.0.0.1:${(secure.address() as AddressInfo).port}`;
    const fileOf = (text: string) => {
      const file = join(temporaryFolder(), "ca.pem");
      writeFileSync(file, text);
      return file;
    };

    expect(await publish({ url, ca_file: fileOf(own.cert) })).toBe(3);
    for (const ca_file of [undefined, fileOf(other.cert)])
      await expect(publish({ url, ca_file })).rejects.toThrow(
        /no trusted TLS connection.*elasticsearch\.ca_file/,
      );
    await expect(publish({ url, ca_file: fileOf(own.key) })).rejects.toThrow("holds no certificate");
  });

  it.each([
    [{ url: undefined }, "SKYSAFE_ELASTICSEARCH_URL"],
    [{ api_key: "a", username: "b", password: "c" }, "not both"],
    [{ username: "b" }, "or neither"],
    [{ ca_file: "no-such-file.pem" }, "cannot be read"],
  ])("refuses the settings %j", async (settings, words) => {
    const { url, requests } = await searchServer();
    const message = expect.stringContaining(words);
    await expect(publish({ url, ...settings })).rejects.toMatchObject({ exitCode: 2, message });
    expect(requests).toEqual([]);
  });

  it.each(["*", "a,b", "_all", "../x", "Flights"])("refuses the index name %s", async (name) => {
    await expect(testLake({ settings: { "elasticsearch.index": name } })).rejects.toThrow(
      "must be an index name",
    );
  });
});
