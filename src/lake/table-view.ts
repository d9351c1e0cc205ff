import { mapConcurrently } from "../concurrency.ts";
import type { DataFile } from "./delta/actions.ts";
import type { Range } from "./range.ts";
import type { ObjectStore } from "./store/object-store.ts";
import type { TableSpec } from "./table-spec.ts";

/** A table's files as someone sees them: at a version, or part-way through a transaction. */
export interface TableView {
  readonly store: ObjectStore;
  readonly spec: TableSpec;
  /** The files that hold rows in, or lasting into, the range; oldest data first. */
  files(range?: Range): Promise<DataFile[]>;
}

/** Local copies of a table's files, in the order given. */
export function localFiles({ store, spec }: TableView, files: readonly DataFile[]): Promise<string[]> {
  return mapConcurrently(files, 16, (file) => store.localFile(`${spec.path}/${file.path}`));
}
