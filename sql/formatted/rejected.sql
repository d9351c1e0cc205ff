-- A raw record that was refused.
-- It could not be read, or it breaks a rule. `candidates` is the result of a formatted table's own SQL over one batch of raw files.
--
-- time: data_time
-- partition: day
--
-- column: dataset text: The dataset that its file was ingested as
-- column: table_name text: The table that it was meant for
-- column: raw_id text: The raw object, as listed in raw.files
-- column: position bigint: Its place among the file's records, from 1
-- column: reason text: The first rule that it breaks
-- column: record text: JSON of its fields as they were read; or its own text, if it could not be read
-- column: data_time timestamp: Time of its file's first record; 1970-01-01 for a file without any
-- column: extracted_at timestamp: When its file was ingested

with refusals as (
    select staged_id, reason from candidates where reason is not null
    union all
    select staged_id, problem from staging.records where problem is not null
)

select
    dataset,
    $table_name as table_name,
    raw_id,
    position,
    refusals.reason,
    coalesce(
        original,
        to_json(struct_pack(*columns(
            field -> field not in (
                'staged_id', 'raw_id', 'dataset', 'data_from', 'extracted_at',
                'position', 'problem', 'original', 'reason'
            )
        )))::varchar
    ) as record,
    data_from as data_time,
    extracted_at
from staging.records
join refusals using (staged_id)
