import { S3Client } from "@aws-sdk/client-s3";
import type { Dispatcher } from "undici";
import { createDispatcher } from "../../clients/http/dispatcher.ts";
import { isNetworkError } from "./s3-errors.ts";
import type { S3Location } from "./s3-location.ts";

const CONNECT_MS = 10_000;
/** The wait for a reply includes sending the request, which may be this slow. */
const SLOWEST_BYTES_PER_MS = 32;

/** What the SDK hands to its transport, signed and ready. */
interface SignedRequest {
  method: string;
  protocol: string;
  hostname: string;
  port?: number;
  path: string;
  query?: Record<string, string | string[] | null>;
  headers: Record<string, string>;
  body?: string | Uint8Array;
}

/** A client with the standard credential chain, which gives up on a server that is silent for `stallMs`. */
export function createS3Client({ endpoint, region, pathStyle }: S3Location, stallMs: number): S3Client {
  // Else every run on Node 20 prints a notice about later SDK versions, and cron mails it.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  // Unlike the SDK's own transport, this honours HTTPS_PROXY, HTTP_PROXY and NO_PROXY.
  const agent = createDispatcher(CONNECT_MS);
  return new S3Client({
    endpoint,
    region,
    forcePathStyle: pathStyle,
    followRegionRedirects: true,
    // DuckDB and the cache must mean the same server as this client, so a profile may not move it.
    ignoreConfiguredEndpointUrls: true,
    // Some compatible stores refuse the checksums that the SDK adds by default.
    requestChecksumCalculation: "WHEN_REQUIRED",
    responseChecksumValidation: "WHEN_REQUIRED",
    expectContinueHeader: false,
    // One prompt retry corrects clock skew and saves a multipart upload; S3Requests does the patient ones.
    maxAttempts: 2,
    requestHandler: { handle: (request: SignedRequest) => send(agent, request, stallMs) },
  });
}

async function send(agent: Dispatcher, request: SignedRequest, stallMs: number): Promise<object> {
  const { method, protocol, hostname, port, path, query = {}, headers, body } = request;
  try {
    const reply = await agent.request({
      origin: `${protocol}//${hostname}${port ? `:${port}` : ""}`,
      path: path + queryString(query),
      method,
      headers,
      body,
      headersTimeout: stallMs + Math.ceil((body?.length ?? 0) / SLOWEST_BYTES_PER_MS),
      bodyTimeout: stallMs,
    });
    // A failure reaches whoever reads the body; one that nobody reads must not end the process.
    reply.body.on("error", () => {});
    if (reply.statusCode < 300 && String(reply.headers["content-type"]).startsWith("text/html")) {
      // A console or a login page would otherwise read as an empty listing, or as a write that succeeded.
      reply.body.destroy();
      throw Object.assign(new Error("Not S3"), { code: "WebPage" });
    }
    const joined = Object.entries(reply.headers).map(([name, value]) => [name, String(value)]);
    return {
      response: { statusCode: reply.statusCode, headers: Object.fromEntries(joined), body: reply.body },
    };
  } catch (error) {
    // The name by which the SDK knows an error that is worth a retry.
    throw isNetworkError(error) ? Object.assign(error, { name: "TimeoutError" }) : error;
  }
}

function queryString(query: NonNullable<SignedRequest["query"]>): string {
  const pairs = Object.entries(query).flatMap(([name, values]) =>
    [values].flat().map((value) => (value === null ? encode(name) : `${encode(name)}=${encode(value)}`)),
  );
  return pairs.length > 0 ? `?${pairs.join("&")}` : "";
}

/** RFC 3986 encoding, as in the signature. */
function encode(text: string): string {
  return encodeURIComponent(text).replace(
    /[!'()*]/g,
    (c) => `%${c.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}
