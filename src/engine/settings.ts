import { boolean, number, section, text } from "../config/fields.ts";

/** The endpoint, region and credentials are not here: they come from the usual `AWS_*` variables. */
export const s3 = section({
  /** With a custom endpoint, whether the bucket goes in the path (as MinIO expects) or in the host name. */
  path_style: boolean(true),
  /** The local cache of the lake's files. Those in use are kept even beyond this size. */
  cache_size_mb: number(2048),
  /** DuckDB's extension for reading S3 in place: `auto` (if it is installed), `off`, or its file. */
  httpfs: text("auto"),
});
