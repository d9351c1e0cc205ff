import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer, request } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { inspect } from "node:util";
import { DuckDBInstance } from "@duckdb/node-api";
import { beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { SkysafeError } from "../../src/errors.ts";
import { attachHttpfs } from "../../src/lake/store/httpfs.ts";
import { type S3Options, S3Store } from "../../src/lake/store/s3-store.ts";
import { listed, storeContract, uploadBytes } from "../support/store-contract.ts";
import { temporaryFolder } from "../support/temporary.ts";
import { type Fault, type FaultProxy, startProxy } from "./support/proxy.ts";
import { httpfsPath } from "./support/python.ts";
import { type S3Server, startS3 } from "./support/s3.ts";

let s3: S3Server;
let proxy: FaultProxy;

beforeAll(async () => {
  s3 = await startS3();
  proxy = await startProxy(s3.endpoint);
});

function useServer(server: S3Server): void {
  for (const [name, value] of Object.entries(server.env)) vi.stubEnv(name, value);
}

beforeEach(() => {
  vi.unstubAllEnvs();
  useServer(s3);
  proxy.inject();
  proxy.requests.length = 0;
});

const open = (lake = s3.newLake(), options: Partial<S3Options> = {}) =>
  new S3Store(lake, { cacheFolder: temporaryFolder(), cacheBytes: 1 << 30, ...options });
const proxied = (lake = s3.newLake(), options: Partial<S3Options> = {}) =>
  open(lake, { endpoint: proxy.endpoint, ...options });
const methods = () => proxy.requests.map(({ method }) => method);
const commit = Buffer.from("commit");

describe("contract", () => storeContract(() => s3.newLake(), open));

describe("conditional create", () => {
  test("a retry that collides with its own first try has created the object", async () => {
    proxy.injectOnce("drop-reply");
    expect(await proxied().create("0.json", commit)).toBe("created");
    expect(methods()).toEqual(["PUT", "PUT", "HEAD"]);
  });

  test("a retry that collides with a rival's identical bytes has not", async () => {
    const store = proxied();
    await open(store.url).create("0.json", commit);
    proxy.injectOnce("drop-reply");
    expect(await store.create("0.json", commit)).toBe("exists");
  });

  test("a 409 is tried again", async () => {
    proxy.injectOnce({ status: 409, code: "ConditionalRequestConflict" });
    expect(await proxied().create("0.json", commit)).toBe("created");
    expect(methods()).toEqual(["PUT", "PUT"]);
  });
});

describe("faults", () => {
  const faults: Fault[] = [
    "outage",
    "drop-reply",
    "cut-body",
    "stall-body",
    { status: 503, code: "SlowDown" },
  ];

  test.each(faults)("reads get past %j", async (fault) => {
    const store = proxied(s3.newLake(), { stallMs: 1000 });
    await open(store.url).put("key", commit);
    const reads = [
      () => store.get("key"),
      async () => readFileSync(await store.localFile("key")),
      async () => (await listed(store)).map(({ key }) => key),
    ];
    const results = [];
    for (const read of reads) {
      proxy.injectOnce(fault);
      results.push(await read());
    }
    expect(results).toEqual([commit, commit, ["key"]]);
    expect(proxy.requests.length).toBeGreaterThanOrEqual(6);
  });

  test.each([
    ["a part", (method: string) => method === "PUT"],
    ["its last step", (method: string, path: string) => method === "POST" && path.includes("uploadId")],
  ])("a multipart upload gets past a lost reply to %s", async (_, matches) => {
    const store = proxied();
    const content = randomBytes(11_000_000);
    proxy.injectOnce("drop-reply", ({ method, path }) => matches(method, path));
    await uploadBytes(store, "large", content);
    expect(proxy.requests.filter(({ path }) => path.includes("partNumber=3"))).not.toEqual([]);
    expect((await open(store.url).get("large"))?.equals(content)).toBe(true);
  });

  test("an outage fails a long queue after a bounded number of requests", async () => {
    const store = proxied();
    proxy.inject(() => "outage");
    const errors = await Promise.all(Array.from({ length: 500 }, (_, n) => store.get(`${n}`).catch(String)));
    for (const [n, error] of errors.entries())
      expect(error).toContain(`Cannot read ${store.url}/${n}: ${proxy.endpoint} is unreachable`);
    expect(proxy.requests.length).toBeLessThanOrEqual(16 * 8);
    proxy.inject();
    expect(await store.create("0.json", commit)).toBe("created");
  });

  test("a store outlives a restart of its server", async () => {
    const server = await startS3({ own: true });
    onTestFinished(() => server.stop());
    useServer(server);
    const store = open(server.newLake());
    await store.create("0.json", commit);
    await server.stop();
    await expect(store.get("0.json")).rejects.toThrow(/unreachable.*ECONNREFUSED/);
    await server.restart();
    expect(await store.create("0.json", commit)).toBe("exists");
    expect(await store.get("0.json")).toEqual(commit);
  });
});

describe("cache", () => {
  test("serves an upload to a later run without a request", async () => {
    const [lake, cacheFolder] = [s3.newLake(), temporaryFolder()];
    await uploadBytes(proxied(lake, { cacheFolder }), "part", "rows");
    expect(readFileSync(await proxied(lake, { cacheFolder }).localFile("part"), "utf8")).toBe("rows");
    expect(methods()).toEqual(["PUT"]);
  });

  test("does not mistake one server's object for another's", async () => {
    const [lake, cacheFolder] = [s3.newLake(), temporaryFolder()];
    await uploadBytes(open(lake, { cacheFolder }), "part", "rows");
    await proxied(lake, { cacheFolder }).localFile("part");
    expect(methods()).toEqual(["GET"]);
  });

  test("of no size still lends files until they are released", async () => {
    const store = open(s3.newLake(), { cacheBytes: 0 });
    await uploadBytes(store, "part", "rows");
    const file = await store.localFile("part");
    expect(readFileSync(file, "utf8")).toBe("rows");
    await store.release();
    expect(existsSync(file)).toBe(false);
  });
});

describe("set-up", () => {
  async function listen(server: ReturnType<typeof createServer>): Promise<string> {
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close().closeAllConnections());
    return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  }

  test("a missing bucket points to init, and prepare creates it", async () => {
    const server = await startS3({ own: true });
    onTestFinished(() => server.stop());
    useServer(server);
    const store = open("s3://new-bucket");
    for (const attempt of [() => store.get("key"), () => store.put("key", commit), () => listed(store)])
      await expect(attempt()).rejects.toThrow(/no bucket "new-bucket".*`skysafe init`/);
    await store.prepare();
    await store.prepare();
    await store.put("key", commit);
    expect(await listed(store)).toMatchObject([{ key: "key" }]);
  });

  test("prepare refuses a store that ignores If-None-Match", async () => {
    const endpoint = await listen(
      createServer((request, reply) => request.resume().on("end", () => reply.end())),
    );
    await expect(open("s3://bucket/lake", { endpoint }).prepare()).rejects.toThrow(
      "does not honour If-None-Match",
    );
  });

  test("prepare refuses a store that rejects If-None-Match", async () => {
    proxy.injectOnce({ status: 501, code: "NotImplemented" });
    await expect(proxied().prepare()).rejects.toThrow("does not honour If-None-Match");
  });

  test.each(["AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"])(
    "a wrong %s is explained, never shown",
    async (name) => {
      vi.stubEnv(name, "wrong-and-private");
      const error = await open()
        .get("key")
        .catch((thrown) => thrown);
      expect(error).toBeInstanceOf(SkysafeError);
      expect(error.message).toContain("refused the credentials");
      for (const secret of ["wrong-and-private", s3.secretKey]) expect(inspect(error)).not.toContain(secret);
    },
  );

  test("an endpoint that is not S3 is never taken for an empty lake", async () => {
    for (const status of [200, 404]) {
      const page = createServer((_, reply) =>
        reply.writeHead(status, { "content-type": "text/html" }).end("<html><p>Hello</p></html>"),
      );
      const store = open("s3://bucket/lake", { endpoint: await listen(page) });
      await expect(listed(store)).rejects.toThrow("address of its S3 API");
      await expect(store.get("key")).rejects.toThrow("address of its S3 API");
    }
  });

  test.each([
    ["s3://", undefined],
    ["s3://me:private@bucket/lake", undefined],
    ["s3://bucket/../other", undefined],
    ["s3://bucket", "127.0.0.1:9000"],
    ["s3://bucket", "http://me:private@127.0.0.1:9000"],
  ])("%s at %s is refused", (lake, endpoint) => {
    expect(() => open(lake, { endpoint })).toThrow(/^(?!.*private).*is not valid/);
  });

  test("HTTP_PROXY is used, unless NO_PROXY says otherwise", async () => {
    const [endpoint, forwarded] = [new URL(proxy.endpoint), [] as unknown[]];
    const gateway = createServer((incoming, reply) => {
      const { url = "", method, headers } = incoming;
      forwarded.push(new URL(url).host);
      const onward = request(url, { method, headers }, (answer) =>
        answer.pipe(reply.writeHead(answer.statusCode ?? 502, answer.headers)),
      );
      incoming.pipe(onward);
    });
    vi.stubEnv("http_proxy", await listen(gateway));
    for (const [except, expected] of [
      ["127.0.0.1", []],
      ["", [endpoint.host]],
    ] as const) {
      vi.stubEnv("no_proxy", except);
      expect(await proxied().create("0.json", commit)).toBe("created");
      expect(forwarded).toEqual(expected);
    }
  });
});

describe("httpfs", () => {
  async function duckdb() {
    const instance = await DuckDBInstance.create(":memory:", {
      autoinstall_known_extensions: "false",
      extension_directory: temporaryFolder(),
    });
    onTestFinished(() => instance.closeSync());
    return instance.connect();
  }

  test("reads Parquet in place, with a secret that is scoped, temporary and hidden", async () => {
    const [store, connection] = [open(), await duckdb()];
    const file = join(temporaryFolder(), "part.parquet");
    await connection.run(`copy (from range(100)) to '${file}'`);
    await store.upload("date=2026-01-01/part.parquet", file);
    await store.credentials();
    // Only the secret can give DuckDB access now.
    vi.unstubAllEnvs();
    expect(await attachHttpfs(store, connection, httpfsPath())).toBe(true);
    const secrets = (await connection.runAndReadAll("from duckdb_secrets()")).getRowObjectsJson();
    expect(secrets).toMatchObject([{ persistent: false, scope: [`${store.url}/`] }]);
    expect(JSON.stringify(secrets)).toContain(`endpoint=${new URL(s3.endpoint).host}`);
    expect(JSON.stringify(secrets)).not.toContain(s3.secretKey);
    const sum = await connection.runAndReadAll(
      `select sum(range) from '${store.url}/date=2026-01-01/part.parquet'`,
    );
    expect(sum.getRows()).toEqual([[4950n]]);
  });

  test("takes an installed extension", async () => {
    const connection = await duckdb();
    await connection.run(`install '${httpfsPath()}'`);
    expect(await attachHttpfs(open(), connection)).toBe(true);
  });

  test("gives false when there is none to load", async () => {
    expect(await attachHttpfs(open(), await duckdb())).toBe(false);
    expect(
      await attachHttpfs(open(), await duckdb(), join(temporaryFolder(), "httpfs.duckdb_extension")),
    ).toBe(false);
  });
});
