import { open, stat } from "node:fs/promises";
import { basename } from "node:path";
import { constants, gunzipSync } from "node:zlib";
import { count, type Log } from "../log.ts";
import { byteChunks, GZIP, isZstd, ZIP } from "./bytes.ts";
import type { CutTar } from "./cut-tar.ts";
import { MB } from "./limits.ts";
import { excerpt } from "./quote.ts";
import { listTar, type Member, type TarListing } from "./tar.ts";

export interface Archive {
  members: Member[];
  /** Why the list ends early. The members before that point are whole. */
  damage?: string | undefined;
}

/** Hidden files, papers and pictures. */
const NOT_DATA = /(?:^|\/)(?:[._][^/]|(?:readme|licen[cs]e|copying)[^/]*$)|\.(?:md|pdf|png|jpe?g)$/i;
/** What readsb's history has beside its traces. */
export const BESIDE_TRACES = /(?:^|[/\\])(?:heatmap[/\\][^/\\]*\.ttf|acas[/\\]acas\.(?:csv|json)(?:\.gz)?)$/;
const TRACE = /(?:^|\/)traces\/\w\w\/trace_/;
const BESIDE_TRACES_FOLDER = /(?:^|\/)(?:heatmap|acas)\//;
/** Enough of a gzip file to hold a tar header. */
const FIRST_BYTES = 2048;

/** The data files of a zip or tar archive, which may be in gzip or zstd. Undefined for any other file, and for a workbook. */
export async function openArchive(path: string, log: Log): Promise<Archive | undefined> {
  const file = await open(path);
  const { buffer, bytesRead } = await file
    .read(Buffer.alloc(FIRST_BYTES), 0, FIRST_BYTES, 0)
    .finally(() => file.close());
  const start = buffer.subarray(0, bytesRead);
  if (start.toString("latin1").startsWith(ZIP)) {
    const members = await (await import("./zip.ts")).zipMembers(path);
    return (await import("./workbook.ts")).isSpreadsheet(members)
      ? undefined
      : { members: dataIn(path, members, log) };
  }
  // A file whose packing is damaged is left for its reader to refuse.
  const content = await unpackedStart(path, start).catch(() => start);
  if (content.toString("latin1", 257, 262) !== "ustar") return undefined;
  const { members, damage } = await listWithProgress(path, [path], log);
  return { members: dataIn(path, members, log), damage: damage?.cause };
}

/** The data files of a tar archive in parts, as far as those go. */
export async function openCutTar({ name, parts, next, hasGap }: CutTar, log: Log): Promise<Archive> {
  const remedy = "Give all its parts in one command; the files that are stored already are not stored twice.";
  if (parts.length === 0) return { members: [], damage: `its first part, ${next}, is missing. ${remedy}` };
  const { members, damage } = await listWithProgress(name, parts, log);
  if (!damage) return { members: dataIn(name, members, log) };
  if (damage.isCutShort) {
    const cause = hasGap ? "is missing" : `is missing, or ${basename(parts.at(-1) ?? "")} is cut short`;
    return { members: dataIn(name, members, log), damage: `its part ${next} ${cause}. ${remedy}` };
  }
  const sizes = await Promise.all(parts.slice(0, -1).map(async (part) => (await stat(part)).size));
  const short = parts[sizes.findIndex((size) => size < Math.max(...sizes))];
  // After a part that is cut short, the file that lay across the cut ends in bytes that are not its own.
  return {
    members: dataIn(name, members.slice(0, -1), log),
    damage: short
      ? `its part ${basename(short)} is cut short. Download it again, and repeat the command.`
      : "one of its parts is damaged or cut short. Download them again, and repeat the command.",
  };
}

async function listWithProgress(name: string, parts: readonly string[], log: Log): Promise<TarListing> {
  const sizes = await Promise.all(parts.map(async (part) => (await stat(part)).size));
  const total = Math.ceil(sizes.reduce((sum, size) => sum + size) / MB);
  const show = (done: number): void => log.progress(`list ${basename(name)} (MB)`, done, total);
  return listTar(parts, (bytes) => show(Math.floor(bytes / MB))).finally(() => show(total));
}

function dataIn(archive: string, members: readonly Member[], log: Log): Member[] {
  const isHistory = members.some(({ name }) => TRACE.test(name));
  const isData = ({ name }: Member): boolean =>
    !NOT_DATA.test(name) && !(isHistory ? BESIDE_TRACES_FOLDER : BESIDE_TRACES).test(name);
  const skipped = members.filter((member) => !isData(member));
  if (isHistory && skipped[0])
    log.info(
      `${archive}: skipped what is not a trace: ${count(skipped.length, "file")}, such as ${excerpt(skipped[0].name)}.`,
    );
  return members.filter(isData);
}

async function unpackedStart(path: string, start: Buffer): Promise<Buffer> {
  const signature = start.toString("latin1", 0, 4);
  if (signature.startsWith(GZIP)) return gunzipSync(start, { finishFlush: constants.Z_SYNC_FLUSH });
  if (isZstd(signature)) for await (const chunk of byteChunks(path)) return chunk;
  return start;
}
