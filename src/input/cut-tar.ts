import { basename } from "node:path";

// `split` cuts an archive into day.tar.aa, day.tar.ab and so on; with -d, into day.tar.00, day.tar.01.

const PART = /^(.*\.(?:tar(?:\.gz|\.zst)?|tgz))\.((?![gxlb]z$)[a-z]{2}|\d{2,3})$/;

/** A tar archive in parts. */
export interface CutTar {
  /** What it was called before it was cut. */
  name: string;
  /** From the first part up to any that is missing. */
  parts: string[];
  /** The name of the part after those. */
  next: string;
  /** Parts were given that come after `next`. */
  hasGap: boolean;
}

/** The paths in their order, with the parts of each cut archive as one. */
export function joinParts(paths: readonly string[]): (string | CutTar)[] {
  const groups = new Map<string, Map<string, string>>();
  const joined = paths.flatMap((path): (string | [string, Map<string, string>])[] => {
    const [, name, suffix] = PART.exec(path) ?? [];
    if (!name || !suffix) return [path];
    const known = groups.get(name);
    const parts = (known ?? new Map()).set(suffix, path);
    groups.set(name, parts);
    return known ? [] : [[name, parts]];
  });
  return joined.map((each) => (typeof each === "string" ? each : cutTar(...each)));
}

function cutTar(name: string, given: ReadonlyMap<string, string>): CutTar {
  const [least = ""] = [...given.keys()].sort();
  const parts: string[] = [];
  // Some programs count from 001.
  let suffix = /\d/.test(least) ? least.replace(/\d/g, "0").slice(0, -1) + Math.min(Number(least), 1) : "aa";
  for (; given.has(suffix); suffix = after(suffix)) parts.push(given.get(suffix) as string);
  return { name, parts, next: `${basename(name)}.${suffix}`, hasGap: parts.length < given.size };
}

function after(suffix: string): string {
  if (/\d/.test(suffix)) return String(Number(suffix) + 1).padStart(suffix.length, "0");
  const [first, second] = [suffix.charCodeAt(0), suffix.charCodeAt(1)];
  return suffix.endsWith("z") ? `${String.fromCharCode(first + 1)}a` : String.fromCharCode(first, second + 1);
}
