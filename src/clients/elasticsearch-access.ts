import { readFileSync } from "node:fs";
import { InputError, messageOf, SkysafeError } from "../errors.ts";
import {
  HttpError,
  type HttpReply,
  type HttpRequest,
  isWorthRetrying,
  nameOf,
  quote,
  send,
} from "./http/client.ts";

/** How to reach a server of the Elastic stack. The names are those of the `elasticsearch` settings. */
export interface Access {
  url: string;
  api_key?: string | undefined;
  username?: string | undefined;
  password?: string | undefined;
  ca_file?: string | undefined;
  timeout: number;
}

type Call = Pick<HttpRequest, "method" | "headers" | "body">;

/** What Elasticsearch, OpenSearch and Kibana share: credentials, trust, retries and JSON replies. */
export class ElasticServer {
  readonly #base: HttpRequest;
  readonly #password: string | undefined;

  constructor(service: string, access: Access) {
    this.#password = access.password;
    this.#base = {
      service,
      url: access.url,
      headers: credentials(access),
      ca: access.ca_file === undefined ? undefined : readAuthority(access.ca_file),
      deadline: access.timeout,
      retry: isWorthRetrying,
    };
  }

  /** Safe to print. */
  get name(): string {
    return nameOf(this.#base);
  }

  /** The reply, whatever its status. `path` is relative to the server's address, which may have a prefix. */
  async send(path: string, call: Call = {}): Promise<HttpReply> {
    const url = new URL(path, String(this.#base.url).replace(/\/*([?#].*)?$/, "/"));
    const headers = { "content-type": "application/json", ...this.#base.headers, ...call.headers };
    try {
      return await send({ ...this.#base, ...call, url, headers });
    } catch (error) {
      if (!(error instanceof HttpError) || error.kind !== "certificate") throw error;
      throw new SkysafeError(error.message.replace("NODE_EXTRA_CA_CERTS", "elasticsearch.ca_file"));
    }
  }

  /** The body of a reply that must be a success. `what` completes "refused to …". */
  read<T>(reply: HttpReply, what: string): T {
    const body = jsonObject(reply);
    if (reply.status < 300 && body) return body as T;
    if (reply.status < 400) throw this.notUnderstood();
    const words = this.quote(reasonOf(body?.error, body?.message) ?? reply.body.toString());
    throw new SkysafeError(
      `${this.name} refused to ${what}: HTTP ${reply.status}${words && `, ${words}`}.${remedyFor(reply.status)}`,
    );
  }

  notUnderstood(): SkysafeError {
    return new SkysafeError(`${this.name} did not answer as that service does. Check its address and port.`);
  }

  /** The server's words, without any credential that they echo. */
  quote(text: string): string {
    return quote(text, this.#base, [this.#password]).replace(/\.$/, "");
  }
}

/** Elasticsearch explains in `error.type` and `error.reason`; Kibana in `message`. */
export function reasonOf(error: unknown, message?: unknown): string | undefined {
  if (typeof message === "string") return message;
  const { type, reason } = (error ?? {}) as { type?: string; reason?: string };
  return type && [type, reason].filter(Boolean).join(": ");
}

function jsonObject({ body }: HttpReply): Record<string, unknown> | undefined {
  try {
    const value = JSON.parse(body.toString());
    return typeof value === "object" && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}

function remedyFor(status: number): string {
  if (status === 401)
    return " Check elasticsearch.api_key, or elasticsearch.username and elasticsearch.password.";
  if (status === 403) return " Check the privileges of these credentials.";
  if (status === 404) return " Check its address.";
  return status === 429 || status >= 500 ? " Try again later." : "";
}

function credentials({ api_key, username, password }: Access): Record<string, string> {
  const base64 = (text: string): string => Buffer.from(text).toString("base64");
  if (api_key && (username || password)) {
    throw new InputError(
      "Set elasticsearch.api_key, or elasticsearch.username and its password, but not both.",
    );
  }
  if (Boolean(username) !== Boolean(password)) {
    throw new InputError("Set both elasticsearch.username and elasticsearch.password, or neither.");
  }
  // Keys are handed out both encoded and as `id:key`.
  if (api_key) return { authorization: `ApiKey ${api_key.includes(":") ? base64(api_key) : api_key}` };
  return username ? { authorization: `Basic ${base64(`${username}:${password}`)}` } : {};
}

function readAuthority(file: string): string {
  let text: string;
  try {
    text = readFileSync(file, "utf8");
  } catch (error) {
    throw new InputError(`elasticsearch.ca_file cannot be read (${messageOf(error)}). Check the path.`);
  }
  if (text.includes("-----BEGIN CERTIFICATE-----")) return text;
  throw new InputError(`elasticsearch.ca_file: ${file} holds no certificate. Give one in PEM format.`);
}
