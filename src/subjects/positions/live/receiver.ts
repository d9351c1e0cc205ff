// One's own receiver: its aircraft.json, over HTTP or on this machine's disk.
import { readFile, stat } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { HttpError } from "../../../clients/http/client.ts";
import { hasCode, messageOf, SkysafeError } from "../../../errors.ts";
import { parseJson } from "../../../input/json.ts";
import { type Caller, call, failureOf } from "../../live/call.ts";
import { isSky, type Sky, skyIn } from "./sky.ts";

const LARGEST_FILE = 64 * 2 ** 20;
const CHECK_IT = "Check that your receiver is running, and that this is its aircraft.json.";

/** Its host gave no answer at all, so its other paths are not worth trying. */
export class Silent extends SkysafeError {}

/** Takes an `http:`, `https:` or `file:` address. */
export function askReceiver(caller: Caller, url: string): Promise<Sky> {
  return url.startsWith("file:") ? fromDisk(fileURLToPath(url)) : overHttp(caller, url);
}

async function overHttp(caller: Caller, url: string): Promise<Sky> {
  const answer = await call(caller, { service: "Your receiver", url }).catch((error) => {
    const isSilent = error instanceof HttpError && (error.kind === "unreachable" || error.kind === "timeout");
    throw isSilent ? new Silent(`${error.message} Is your receiver switched on?`) : error;
  });
  if (answer.status === 200 && isSky(answer.json)) return skyIn(answer.body, answer.json);
  if (answer.status === 429) throw failureOf(caller, answer);
  const remedy = [401, 403].includes(answer.status)
    ? "If your receiver has a password, put it in readsb.url, as in http://user:password@host/data/aircraft.json."
    : CHECK_IT;
  throw new SkysafeError(
    `${answer.describe()} ${answer.status < 300 ? "That is no list of aircraft. " : ""}${remedy}`,
  );
}

async function fromDisk(path: string): Promise<Sky> {
  const failure = (problem: string): Error => new SkysafeError(`Your receiver's file ${path} ${problem}`);
  const body = await stat(path)
    .then((file) => (file.isFile() && file.size <= LARGEST_FILE ? readFile(path) : Buffer.alloc(0)))
    .catch((error) => {
      if (hasCode(error, "ENOENT", "ENOTDIR")) throw failure(`is not there. ${CHECK_IT}`);
      throw failure(`cannot be read (${messageOf(error)}). Let this user read what your receiver writes.`);
    });
  const json = parseJson(body.toString().replace(/^\uFEFF/, ""));
  if (isSky(json)) return skyIn(body, json);
  throw failure(`is no list of aircraft. ${CHECK_IT}`);
}
