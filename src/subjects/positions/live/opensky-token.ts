import { randomUUID } from "node:crypto";
import { mkdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { InputError, messageOf } from "../../../errors.ts";
import { isObject } from "../../../input/json.ts";
import { MINUTE, SECOND } from "../../../time.ts";
import { call, dataOf } from "../../live/call.ts";
import { fingerprint, type Poll } from "../../live/source.ts";

export const CREDENTIALS = "opensky.client_id and opensky.client_secret";

const USUAL_LIFE_SECONDS = 1800;

/** The token from an earlier run, if it has some life left. */
export async function keptToken(poll: Poll): Promise<string | undefined> {
  try {
    const { token, expires } = JSON.parse(await readFile(tokenFile(poll), "utf8"));
    return isToken(token) && poll.now() < expires - MINUTE ? token : undefined;
  } catch {
    return undefined;
  }
}

/** Gets a token by OAuth2's client credentials grant, and keeps it where only this user can read it. */
export async function newToken(poll: Poll): Promise<string> {
  const { token_url, client_id, client_secret } = poll.settings.opensky;
  if (!client_id || !client_secret) throw new InputError(`Set both ${CREDENTIALS}, or neither.`);
  const asked = poll.now();
  const answer = await call(poll, {
    service: "OpenSky's login",
    url: token_url,
    body: new URLSearchParams({ grant_type: "client_credentials", client_id, client_secret }),
  });
  const { access_token: token, expires_in } = dataOf(poll, answer, isGrant, CREDENTIALS);
  const expires = asked + (Number(expires_in) || USUAL_LIFE_SECONDS) * SECOND;
  await writePrivately(tokenFile(poll), JSON.stringify({ token, expires })).catch((error) =>
    poll.log.warn(
      `OpenSky's token cannot be kept for the next run: ${messageOf(error)}. Check cache_folder.`,
    ),
  );
  return token;
}

function isGrant(json: unknown): json is { access_token: string; expires_in?: unknown } {
  return isObject(json) && isToken(json.access_token);
}

function isToken(value: unknown): value is string {
  return typeof value === "string" && /^[!-~]+$/.test(value);
}

function tokenFile({ settings }: Poll): string {
  const { token_url, client_id, client_secret } = settings.opensky;
  const name = `opensky-${fingerprint(token_url, client_id, client_secret)}.json`;
  return join(settings.cache_folder, "tokens", name);
}

async function writePrivately(file: string, text: string): Promise<void> {
  await mkdir(dirname(file), { recursive: true, mode: 0o700 });
  const temporary = `${file}.${randomUUID()}`;
  try {
    await writeFile(temporary, text, { mode: 0o600 });
    await rename(temporary, file);
  } finally {
    await rm(temporary, { force: true });
  }
}
