import { columns, type TableSpec } from "../../lake/table-spec.ts";

export const rejected: TableSpec = {
  name: "formatted.rejected",
  path: "formatted/sky_safe/rejected",
  description: "A raw record that was refused",
  time: "data_time",
  partition: "day",
  columns: columns({
    dataset: ["text", "The dataset that its file was ingested as"],
    table_name: ["text", "The table that it was meant for"],
    raw_id: ["text", "The raw object, as listed in raw.files"],
    position: ["bigint", "Its place among the file's records, from 1"],
    reason: ["text", "The first rule that it breaks"],
    record: ["text", "JSON of its fields as they were read; or its own text, if it could not be read"],
    data_time: ["timestamp", "Time of its file's first record; 1970-01-01 for a file without any"],
    extracted_at: ["timestamp", "When its file was ingested"],
  }),
};
