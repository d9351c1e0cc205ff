import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";

export interface Received {
  method: string;
  /** As sent: with the query, and with the origin too if the client takes this server for a proxy. */
  target: string;
  path: string;
  query: URLSearchParams;
  headers: IncomingHttpHeaders;
  body: string;
}

export interface Reply {
  /** 200 by default. */
  status?: number;
  headers?: Record<string, string | number>;
  json?: unknown;
  body?: string | Buffer;
  /** Never answer; send the headers and half of the body, then wait; or close the connection unanswered. */
  fault?: "silence" | "stall" | "hang-up";
}

export type Script = Reply | ((request: Received) => Reply | Promise<Reply>);

/** A loopback HTTP server that answers as scripted and records what it gets. It stops with the test. */
export async function standIn(usual: Script = { status: 404 }) {
  const requests: Received[] = [];
  const queue: Script[] = [];
  const server = createServer(async (incoming, response) => {
    const { method = "", url: target = "", headers } = incoming;
    const { pathname: path, searchParams: query } = new URL(target, "http://stand-in");
    const body = String(await buffer(incoming).catch(() => ""));
    const request = { method, target, path, query, headers, body };
    requests.push(request);
    const script = queue.shift() ?? usual;
    write(response, typeof script === "function" ? await script(request) : script);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const stop = () => {
    server.closeAllConnections();
    return new Promise<void>((resolve) => server.close(() => resolve()));
  };
  onTestFinished(stop);

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    requests,
    server,
    stop,
    /** Answers the next requests with these, one each, and then as usual. */
    next: (...scripts: Script[]) => void queue.push(...scripts),
    /** Changes the usual answer. */
    always(script: Script) {
      usual = script;
    },
  };
}

export type StandIn = Awaited<ReturnType<typeof standIn>>;

function write(response: ServerResponse, { status = 200, headers, json, body = "", fault }: Reply) {
  if (fault === "silence") return;
  if (fault === "hang-up") return void response.destroy();
  const bytes = Buffer.from(json === undefined ? body : JSON.stringify(json));
  response.writeHead(status, {
    ...(json !== undefined && { "content-type": "application/json" }),
    ...headers,
  });
  if (fault !== "stall") return void response.end(bytes);
  response.flushHeaders();
  response.write(bytes.subarray(0, bytes.length >> 1));
}
