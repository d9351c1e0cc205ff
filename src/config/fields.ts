import * as z from "zod/mini";
import { readDuration } from "../time.ts";

// The kinds of setting. Each takes its JSON form from the config file, and text from the environment.

/** Turns text into the JSON form before checking it. */
export function fromText<T extends z.ZodMiniType>(read: (text: string) => unknown, schema: T) {
  return z.pipe(
    z.transform((value: unknown) => (typeof value === "string" ? read(value.trim()) : value)),
    schema,
  );
}

export function number(fallback: number, { min = 0, max = Number.MAX_SAFE_INTEGER, whole = false } = {}) {
  const error = `must be a ${whole ? "whole " : ""}number ${
    max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`
  }`;
  const inRange = z.refine<number>((n) => n >= min && n <= max && (!whole || Number.isInteger(n)), { error });
  const schema = fromText((text) => (text === "" ? text : Number(text)), z.number({ error }).check(inRange));
  return z.prefault(schema, fallback);
}

const BOOLEANS: Record<string, boolean> = {
  true: true,
  yes: true,
  1: true,
  false: false,
  no: false,
  0: false,
};

export function boolean(fallback: boolean) {
  const schema = z.boolean({ error: "must be true or false" });
  return z.prefault(
    fromText((text) => BOOLEANS[text.toLowerCase()], schema),
    fallback,
  );
}

const anyText = z.string({ error: "must be text" });

export const optionalText = z.optional(anyText);

export function text(fallback: string) {
  return z.prefault(anyText, fallback);
}

export function choice<const T extends readonly [string, ...string[]]>(values: T) {
  return z.enum(values, { error: `must be one of ${values.join(", ")}` });
}

const anyUrl = anyText.check(
  z.refine((url) => /^https?:\/\//i.test(url) && URL.canParse(url), {
    error: "must be an http(s):// address",
  }),
);

export const optionalUrl = z.optional(anyUrl);

export function url(fallback: string) {
  return z.prefault(anyUrl, fallback);
}

const DURATION_ERROR = "must be a duration such as 90s, 15m, 2h or 30d";
const anyDuration = z.pipe(
  z.transform((value: unknown) => readDuration(String(value))),
  z.number({ error: DURATION_ERROR }),
);

/** In milliseconds once read. */
export const optionalDuration = z.optional(anyDuration);

export function duration(fallback: string) {
  return z.prefault(anyDuration, fallback);
}

/** A JSON list, or text with commas between the items. */
export function list<T extends z.ZodMiniType>(item: T, fallback: unknown[] = []) {
  const split = (text: string) => text.split(",").flatMap((part) => part.trim() || []);
  return z.prefault(fromText(split, z.array(item, { error: "must be a list" })), fallback);
}

/** A group of settings. `opensky.token_url` is `SKYSAFE_OPENSKY_TOKEN_URL` in the environment. */
export function section<T extends z.core.$ZodLooseShape>(shape: T) {
  const schema = z.strictObject(shape, { error: "must be an object of settings" });
  return z.prefault(schema, {} as z.input<typeof schema>);
}

/** The values of some sections once they are read. */
export type SettingsOf<Sections> = { [Name in keyof Sections]: z.output<Sections[Name]> };
