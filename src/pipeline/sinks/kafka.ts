import { InputError } from "../../errors.ts";
import type { Context } from "../context.ts";

export async function feedKafka(_context: Context): Promise<number> {
  throw new InputError("This version cannot publish to kafka yet.");
}
