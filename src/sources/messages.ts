import { InputError } from "../errors.ts";
import type { Reading, ReadOptions } from "./reader.ts";

export async function readMessages(_dataset: string, _path: string, _options: ReadOptions): Promise<Reading> {
  throw new InputError("this version cannot read stream messages yet.");
}
