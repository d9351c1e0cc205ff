import { InputError } from "../../errors.ts";
import type { Context } from "../context.ts";

export async function feedElasticsearch(_context: Context): Promise<number> {
  throw new InputError("This version cannot publish to elasticsearch yet.");
}
