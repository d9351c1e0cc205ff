import { connect } from "node:net";
import { gzipSync } from "node:zlib";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { type HttpRequest, quote, send } from "../../src/clients/http/client.ts";
import { standIn } from "../support/stand-in.ts";

const call = (url: string, more: Partial<HttpRequest> = {}) =>
  send({ service: "The service", url, backoff: 1, ...more });

beforeEach(() => {
  for (const name of ["http_proxy", "https_proxy", "no_proxy"]) {
    vi.stubEnv(name, undefined);
    vi.stubEnv(name.toUpperCase(), undefined);
  }
});
afterEach(() => vi.unstubAllEnvs());

test("names itself, asks for gzip and unpacks it", async () => {
  const server = await standIn({ body: gzipSync("clear skies"), headers: { "content-encoding": "gzip" } });
  expect(String((await call(server.url)).body)).toBe("clear skies");
  expect(server.requests[0].headers).toMatchObject({
    "user-agent": expect.stringMatching(/^skysafe\/\d+\.\d+\.\d+$/),
    "accept-encoding": "gzip",
  });
});

test("retries passing trouble a bounded number of times", async () => {
  const server = await standIn({ body: "fine" });
  server.next({ fault: "hang-up" }, { status: 503 });
  expect((await call(server.url)).status).toBe(200);
  server.always({ status: 500 });
  expect((await call(server.url)).status).toBe(500);
  expect(server.requests).toHaveLength(6);
});

test("retries a 429 only if the caller says so, and never before a long Retry-After", async () => {
  const server = await standIn({ status: 429 });
  await call(server.url);
  expect(server.requests).toHaveLength(1);
  await call(server.url, { retry: () => true, attempts: 2 });
  expect(server.requests).toHaveLength(3);
  server.always({ status: 503, headers: { "retry-after": 3600 } });
  await call(server.url);
  expect(server.requests).toHaveLength(4);
});

test.each(["silence", "stall"] as const)("the deadline ends a %s", async (fault) => {
  const server = await standIn({ body: "half of this never comes", fault });
  await expect(call(server.url, { deadline: 150, attempts: 1 })).rejects.toMatchObject({ kind: "timeout" });
});

test("refuses a body over the limit, packed or not", async () => {
  const body = Buffer.alloc(5000);
  const server = await standIn({ body });
  server.next({ body: gzipSync(body), headers: { "content-encoding": "gzip" } });
  for (const _ of ["packed", "plain"]) {
    await expect(call(server.url, { maxBytes: 1000 })).rejects.toThrow(/sent more than/);
  }
  expect(server.requests).toHaveLength(2);
});

test("sends an address's password as basic authentication, but not on to another origin", async () => {
  const elsewhere = await standIn({ body: "moved here" });
  const server = await standIn({ status: 302, headers: { location: `${elsewhere.url}/new` } });
  const reply = await call(server.url.replace("//", "//ann:p%40ss@"));
  expect(String(reply.body)).toBe("moved here");
  expect(server.requests[0].headers.authorization).toBe(`Basic ${btoa("ann:p@ss")}`);
  expect(elsewhere.requests[0].headers.authorization).toBeUndefined();
});

test("messages hold no password, path or query", async () => {
  const server = await standIn();
  await server.stop();
  const url = `${server.url.replace("//", "//ann:hunter2@")}/hooks/T0KEN9Z?key=s3cret`;
  const error = await call(url).catch((thrown) => thrown);
  expect(error.message).toMatch(
    /^The service \(127.0.0.1:\d+\) cannot be reached: the connection was refused/,
  );
  expect(error.message).not.toMatch(/hunter2|T0KEN9Z|s3cret/);
  const echo = "no\n\u001bPOST /hooks/T0KEN9Z?key=s3cret for hunter2";
  expect(quote(echo, { service: "", url })).toBe("no POST /hooks/****** for ***");
});

test("goes through HTTP_PROXY unless NO_PROXY names the host", async () => {
  const [server, proxy] = [await standIn({ body: "direct" }), await standIn({ body: "proxied" })];
  vi.stubEnv("HTTP_PROXY", proxy.url.replace("http://", "ann:pass@"));
  expect(String((await call(`${server.url}/a?b=1`)).body)).toBe("proxied");
  expect(proxy.requests[0].target).toBe(`${server.url}/a?b=1`);
  expect(proxy.requests[0].headers["proxy-authorization"]).toBe(`Basic ${btoa("ann:pass")}`);
  vi.stubEnv("NO_PROXY", "127.0.0.1");
  expect(String((await call(server.url)).body)).toBe("direct");
});

test("tunnels https through HTTPS_PROXY", async () => {
  const [server, proxy] = [await standIn(), await standIn()];
  const { host, port } = new URL(server.url);
  const tunnels: unknown[] = [];
  proxy.server.on("connect", (request, socket) => {
    tunnels.push(request.url);
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    const onward = connect(Number(port), "127.0.0.1").on("error", () => socket.destroy());
    socket
      .on("error", () => {})
      .pipe(onward)
      .pipe(socket);
  });
  vi.stubEnv("HTTPS_PROXY", proxy.url);
  // The stand-in speaks no TLS, so a failed handshake shows that the tunnel reached it.
  await expect(call(`https://${host}`)).rejects.toMatchObject({ kind: "certificate" });
  expect(tunnels).toEqual([host]);
});
