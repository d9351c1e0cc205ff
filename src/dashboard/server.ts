import { once } from "node:events";
import { createServer, type IncomingMessage, type OutgoingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { hasCode, InputError } from "../errors.ts";
import type { Context } from "../jobs/context.ts";
import { ALL_TIME, contains, instant, isEmpty } from "../lake/range.ts";
import { Feed } from "./feed.ts";
import { pageHtml } from "./html.ts";
import { isOverlayName } from "./overlays.ts";

const LOOPBACK = "127.0.0.1";
/** Another site can point a name of its own at this machine, but not these. Any port will do, for tunnels. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

const ALWAYS: OutgoingHttpHeaders = {
  "content-type": "text/plain; charset=utf-8",
  "cache-control": "no-store",
  "content-security-policy": "frame-ancestors 'none'",
  "cross-origin-resource-policy": "same-origin",
  "referrer-policy": "no-referrer",
  "x-content-type-options": "nosniff",
};

interface Reply {
  status: number;
  headers?: OutgoingHttpHeaders;
  body?: string;
}

export interface DashboardServer {
  url: string;
  close(): Promise<void>;
}

/** Serves the page and its data on loopback. Only times and a layer's name reach the lake. Port 0 takes any free one. */
export async function serveDashboard(
  context: Context,
  { port, simulated = false }: { port: number; simulated?: boolean },
): Promise<DashboardServer> {
  const feed = new Feed(context, simulated);
  // A lake that cannot be read fails the command, not the first visit.
  await feed.newest();

  const server = createServer(async (request, response) => {
    const { status, headers, body } = await reply(request, feed).catch(
      (): Reply => ({
        status: 503,
        body: "The lake cannot be read just now. The server's terminal says why.\n",
      }),
    );
    response.writeHead(status, { ...ALWAYS, ...headers }).end(body);
  });
  try {
    await once(server.listen(port, LOOPBACK), "listening");
  } catch (error) {
    if (!hasCode(error, "EADDRINUSE", "EACCES")) throw error;
    const cause = hasCode(error, "EACCES") ? "not open to this user" : "in use";
    throw new InputError(`Port ${port} is ${cause}. Give another with --port; 0 takes any free one.`);
  }
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    async close() {
      const closed = once(server.close(), "close");
      server.closeAllConnections();
      await Promise.all([closed, feed.settle()]);
    },
  };
}

async function reply({ method, url = "", headers }: IncomingMessage, feed: Feed): Promise<Reply> {
  if (!OWN_HOST.test(headers.host ?? ""))
    return { status: 403, body: "Open the dashboard as 127.0.0.1 or localhost.\n" };
  if (method !== "GET")
    return { status: 405, headers: { allow: "GET" }, body: "The dashboard is read-only.\n" };
  const [path, query] = url.split("?");
  if (path === "/moment.json" || path === "/period.json" || path === "/overlay.json")
    return pastReply(path, new URLSearchParams(query), feed);
  if (path !== "/" && path !== "/data.json") return { status: 404, body: "The dashboard is at /.\n" };

  const edition = await feed.newest();
  if (path === "/")
    return {
      status: 200,
      headers: { "content-type": "text/html; charset=utf-8" },
      body: await pageHtml(edition),
    };
  const etag = edition.version;
  if (headers["if-none-match"] === etag) return { status: 304, headers: { etag } };
  return json(edition.data, { etag });
}

async function pastReply(path: string, query: URLSearchParams, feed: Feed): Promise<Reply> {
  const time = (name: string): number => Number(/^-?\d+$/.exec(query.get(name) ?? "")?.[0]);
  const range = path === "/period.json" ? { from: time("from"), to: time("to") } : instant(time("at"));
  if (!contains(ALL_TIME, range) || isEmpty(range))
    return { status: 400, body: "Times are epoch milliseconds, and a period must end after it starts.\n" };
  if (path === "/period.json") return json(await feed.period(range));
  if (path === "/moment.json") return json(await feed.moment(range.from));
  const name = query.get("name") ?? "";
  if (!isOverlayName(name)) return { status: 400, body: "There is no layer of that name.\n" };
  return json(await feed.overlay(name, range.from));
}

function json(value: unknown, headers?: OutgoingHttpHeaders): Reply {
  return {
    status: 200,
    headers: { "content-type": "application/json", ...headers },
    body: JSON.stringify(value),
  };
}
