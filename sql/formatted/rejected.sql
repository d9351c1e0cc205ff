-- The refused records of one batch of raw files: those that could not be read, and those that break a rule.
-- `candidates` is the result of the formatted table's own SQL.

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
