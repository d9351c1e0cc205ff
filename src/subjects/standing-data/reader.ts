import { InputError } from "../../errors.ts";
import { splitLine } from "../../input/csv.ts";
import { excerpt } from "../../input/quote.ts";
import { type RawRecord, type Reader, unreadable } from "../../input/reader.ts";
import { type ListFile, unpack } from "./archive.ts";
import { FOLDERS, LISTS, type List, SCHEMA, WHERE_FROM } from "./lists.ts";
import { STANDING_DATA } from "./shape.ts";

const BATCH = 2048;

/** Reads an archive of Virtual Radar Server's standing data. Its edition is as new as its newest file. */
export const readStandingData: Reader = async (path, { at }) => {
  const files = await unpack(path);
  if (files.length === 0) throw new InputError(`it holds no standing data. ${WHERE_FROM}`);
  return {
    shape: STANDING_DATA,
    provider: "reference",
    format: "Virtual Radar Server standing data",
    asOf: at ?? files.reduce((newest, file) => Math.max(newest, file.modified), 0),
    batches: batchesOf(files),
    notes: [],
  };
};

async function* batchesOf(files: readonly ListFile[]): AsyncIterable<RawRecord[]> {
  let batch: RawRecord[] = [];
  for (const folder of FOLDERS) {
    let isEmpty = true;
    for (const file of files.filter((each) => each.folder === folder)) {
      for (const record of recordsOf(file)) {
        isEmpty &&= record.problem !== undefined;
        if (batch.push(record) < BATCH) continue;
        yield batch;
        batch = [];
      }
    }
    // It would take the place of a whole edition.
    if (isEmpty)
      throw new InputError(
        `it is only part of the standing data: it has no rows in ${folder}/${SCHEMA}. ${WHERE_FROM}`,
      );
  }
  yield batch;
}

function* recordsOf({ name, folder, bytes }: ListFile): Iterable<RawRecord> {
  const { kind, columns }: List = LISTS[folder];
  const [header = "", ...lines] = new TextDecoder().decode(bytes).split(/\r\n?|\n/);
  const headings = (splitLine(header, ",") ?? []).map((heading) => heading.trim().toLowerCase());
  const fields = Object.entries(columns).map(([field, heading]) => {
    const position = headings.indexOf(heading.toLowerCase());
    if (position < 0)
      throw new InputError(`its file ${excerpt(name)} has no column ${heading}. Copy or download it again.`);
    return { field, type: STANDING_DATA.fields[field], position };
  });
  for (const line of lines) {
    if (line.trim() === "") continue;
    const cells = splitLine(line, ",");
    if (cells?.length !== headings.length) {
      yield unreadable(cells ? "cells do not match columns" : "unbalanced quotes", line);
      continue;
    }
    let record: RawRecord = { kind };
    for (const { field, type, position } of fields) {
      const cell = cells[position]?.trim();
      if (!cell) continue;
      record[field] = type === "text" ? cell : Number(cell);
      if (Number.isNaN(record[field])) record = unreadable(`unreadable ${field}`, line);
    }
    yield record;
  }
}
