import { InputError } from "../../errors.ts";
import type { Context } from "../context.ts";

export async function feedWebhook(_context: Context): Promise<number> {
  throw new InputError("This version cannot publish to webhook yet.");
}
