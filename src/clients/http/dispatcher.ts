// undici's index also loads fetch, caches and WebSockets, which triples the import that every cron tick pays.
import { setFlagsFromString } from "node:v8";
import type { Dispatcher } from "undici";
import methods from "undici/lib/api/index.js";
import BaseDispatcher from "undici/lib/dispatcher/dispatcher.js";
import EnvHttpProxyAgent from "undici/lib/dispatcher/env-http-proxy-agent.js";
import { InputError } from "../../errors.ts";

Object.assign(BaseDispatcher.prototype, methods);

// undici's parser is WebAssembly. After one request V8 starts to optimise it, which takes longer than all the
// parsing of a run and holds up the exit. With this budget, only code that really is hot gets optimised.
setFlagsFromString("--wasm-tiering-budget=1000000000");

const CONNECT_MS = 10_000;
/** Node gives each of a host's addresses but the last only 250 ms, which a distant or busy IPv4 link can exceed. */
const ADDRESS_MS = 3500;

/** Connects directly, or as HTTP_PROXY, HTTPS_PROXY and NO_PROXY say. The caller destroys it. */
export function createDispatcher(deadline: number, ca?: string | Buffer): Dispatcher {
  const limits = { timeout: Math.min(deadline, CONNECT_MS), autoSelectFamilyAttemptTimeout: ADDRESS_MS };
  return new EnvHttpProxyAgent({
    httpProxy: proxyFrom("HTTP_PROXY"),
    httpsProxy: proxyFrom("HTTPS_PROXY"),
    // Most proxies allow a tunnel only to port 443, so plain HTTP is forwarded instead.
    proxyTunnel: false,
    connect: { ...limits, ...(ca && { ca }) },
    proxyTls: limits,
    headersTimeout: 0,
    bodyTimeout: 0,
  });
}

/** Like curl, takes `host:port` as an HTTP proxy. */
function proxyFrom(variable: string): string {
  const given = process.env[variable.toLowerCase()] || process.env[variable] || "";
  const address = given === "" || given.includes("://") ? given : `http://${given}`;
  if (address === "" || URL.canParse(address)) return address;
  throw new InputError(`${variable} is not an address. Write it like http://proxy.example.org:3128.`);
}
