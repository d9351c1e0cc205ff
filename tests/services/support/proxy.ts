import { once } from "node:events";
import { createServer, type IncomingMessage, request, type ServerResponse } from "node:http";
import { request as secureRequest } from "node:https";
import type { AddressInfo } from "node:net";
import { pipeline } from "node:stream";
import { afterAll } from "vitest";
import { LOOPBACK } from "./server.ts";

export interface SeenRequest {
  method: string;
  /** With its query. */
  path: string;
  headers: IncomingMessage["headers"];
}

/**
 * - `outage`: the connection breaks and the server never sees the request.
 * - `drop-reply`: the server carries the request out, then the connection breaks.
 * - `cut-body`, `stall-body`: after the headers and one byte, the connection breaks or goes silent.
 * - A status: the proxy answers with that S3 error itself.
 */
export type Fault = "outage" | "drop-reply" | "cut-body" | "stall-body" | { status: number; code: string };

export interface FaultProxy {
  endpoint: string;
  /** Every request so far, oldest first. */
  requests: SeenRequest[];
  /** Decides the fate of each request from now on; with no argument, all pass again. */
  inject(decide?: (request: SeenRequest) => Fault | undefined): void;
  /** Spoils only the next request that matches. */
  injectOnce(fault: Fault, matches?: (request: SeenRequest) => boolean): void;
  stop(): Promise<void>;
}

const proxies: FaultProxy[] = [];
afterAll(async () => {
  await Promise.all(proxies.splice(0).map((proxy) => proxy.stop()));
});

/** Starts a proxy in front of a server. The Host header passes unchanged, so S3 signatures stay valid. */
export async function startProxy(target: string): Promise<FaultProxy> {
  const requests: SeenRequest[] = [];
  let decide: ((request: SeenRequest) => Fault | undefined) | undefined;
  const server = createServer((incoming, reply) => {
    const seen = { method: String(incoming.method), path: String(incoming.url), headers: incoming.headers };
    requests.push(seen);
    const fault = decide?.(seen);
    if (fault === "outage") reply.destroy();
    else if (typeof fault === "object") refuse(incoming, reply, fault);
    else forward(new URL(target), incoming, reply, fault);
  });
  await once(server.listen(0, LOOPBACK), "listening");
  const proxy: FaultProxy = {
    endpoint: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}`,
    requests,
    inject(next) {
      decide = next;
    },
    injectOnce(fault, matches = () => true) {
      decide = (seen) => {
        if (!matches(seen)) return undefined;
        decide = undefined;
        return fault;
      };
    },
    stop() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(() => resolve()));
    },
  };
  proxies.push(proxy);
  return proxy;
}

function refuse(incoming: IncomingMessage, reply: ServerResponse, error: Exclude<Fault, string>): void {
  incoming.resume().on("end", () => {
    reply.writeHead(error.status, { "content-type": "application/xml" });
    reply.end(`<Error><Code>${error.code}</Code><Message>Injected fault</Message></Error>`);
  });
}

function forward(target: URL, incoming: IncomingMessage, reply: ServerResponse, fault?: Fault): void {
  const { method, url: path, headers } = incoming;
  const send = target.protocol === "https:" ? secureRequest : request;
  const outgoing = send(target, { method, path, headers }, (answer) => {
    if (fault === "drop-reply") return answer.resume().on("end", () => reply.destroy());
    reply.writeHead(Number(answer.statusCode), answer.headers);
    if (!fault) return pipeline(answer, reply, () => {});
    answer.once("data", (chunk: Buffer) => {
      answer.destroy();
      reply.write(chunk.subarray(0, 1), () => fault === "cut-body" && reply.destroy());
    });
  });
  outgoing.on("error", () => reply.destroy());
  incoming.on("error", () => outgoing.destroy()).pipe(outgoing);
}
