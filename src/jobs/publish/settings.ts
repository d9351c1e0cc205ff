import * as z from "zod/mini";
import { boolean, choice, duration, optionalText, optionalUrl, section, text } from "../../config/fields.ts";
import { PRIORITIES } from "../../engine/catalogue/relations.ts";
import { BODIES } from "./webhook-bodies.ts";

/** No wildcard, comma or leading `_`: the name goes into paths, and must mean one index. */
const indexName = z.regex(/^[a-z0-9][a-z0-9._+-]{0,254}$/, {
  error: "must be an index name of lower-case letters, digits and . _ + -, starting with a letter or digit",
});

export const elasticsearch = section({
  url: optionalUrl,
  index: text("sky_safe_flights").check(indexName),
  api_key: optionalText,
  username: optionalText,
  password: optionalText,
  ca_file: optionalText,
  timeout: duration("30s"),
});

/** Kibana has no users of its own, so it is called with the credentials of `elasticsearch`. */
export const kibana = section({ url: optionalUrl });

/** A DuckDB file of views of the lake, which every run brings up to date. */
export const duckdb = section({ path: optionalText });

export const webhook = section({
  url: optionalUrl,
  token: optionalText,
  secret: optionalText,
  lowest_priority: z.prefault(choice(PRIORITIES), "low"),
  body: z.prefault(choice(BODIES), "alert"),
  /** Also post when a polled feed of positions stops or freezes, and when it is back. */
  feed: boolean(false),
  /** How far before the newest alert the first publish starts. */
  backfill: duration("24h"),
  timeout: duration("10s"),
  /** A publish holds the lake's lock, so a long backlog is spread over several. */
  time_limit: duration("2m"),
});
