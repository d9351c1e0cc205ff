import { InputError } from "../../errors.ts";
import { literal } from "../../lake/duckdb/sql-text.ts";
import { untilCommitted } from "../../lake/retry.ts";
import { Scratch } from "../../lake/scratch.ts";
import { Transaction } from "../../lake/transaction.ts";
import type { Context } from "../context.ts";
import { type Arrival, spool } from "./arrivals.ts";
import { commitListing } from "./listing.ts";
import { findRawFiles, type RawFile, rawFiles } from "./raw-files.ts";

/**
 * Takes a file off the list, so that the next run removes its rows, and gives its entries. It is known by its
 * bytes. Its object stays in the store.
 */
export async function withdraw({ lake }: Context, dataset: string, arrival: Arrival): Promise<RawFile[]> {
  const scratch = Scratch.temporary();
  const { hash } = await spool(arrival, await scratch.path()).finally(() => scratch.remove());
  return untilCommitted(rawFiles.name, async () => {
    const transaction = await Transaction.begin(lake.table(rawFiles));
    const entries = await findRawFiles(
      lake,
      transaction,
      undefined,
      `dataset = ${literal(dataset)} and raw_id = '${hash}'`,
    );
    if (entries.length === 0) {
      throw new InputError(
        `the lake has no ${dataset} file with these bytes. If it has changed since, give its stored copy: see raw.files.`,
      );
    }
    return (await commitListing(lake, transaction, [], entries)) === "conflict" ? "conflict" : entries;
  });
}
