-- A file in the raw layer.
-- `ingest` writes the rows. The query is how the engine reads them, with times in milliseconds.
--
-- time: data_from
-- until: data_until
-- partition: day
--
-- column: raw_id text: SHA-256 of the file's bytes
-- column: dataset text: The dataset that it was ingested as
-- column: shape text: The kind of record in it; names the formatted table
-- column: format text: What the file was recognised as
-- column: path text: The stored object, relative to the lake
-- column: origin text: The name of the file or feed that it came from
-- column: size_bytes bigint (bytes): Its size as stored
-- column: records bigint: Records in it, good or bad
-- column: options text: JSON of the choices made at ingest, which every later reading repeats
-- column: data_from timestamp: Time of its first record; 1970-01-01 for a file without any
-- column: data_until timestamp: Time of its last record
-- column: extracted_at timestamp: When it was ingested
-- column: is_expired boolean: Retention has removed the object; its rows stay in the later layers
-- column: quarantine_reason text: Why it was set aside unread; NULL unless it was
-- column: as_of timestamp: For a file that replaces older ones, as standing data does: its date
-- column: edition integer: The format version whose readers accepted it, and read it ever after; NULL before 3

select * replace (
    epoch_ms(data_from) as data_from, epoch_ms(data_until) as data_until, epoch_ms(extracted_at) as extracted_at, epoch_ms(as_of) as as_of
)
from raw.files
