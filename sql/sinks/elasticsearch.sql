-- A document for each aircraft, versioned by the time of its observation.

with documents as (
    select
        columns($plain_columns),
        -- JSON has no NaN or infinity.
        if(isfinite(columns($double_columns)), columns($double_columns), null) as '\1',
        strftime(columns($time_columns), '%Y-%m-%dT%H:%M:%S.%gZ') as '\1',
        {lat: latitude, lon: longitude} as location,
        $snapshot_id as snapshot_id
    from usage.dashboard
)

select
    icao24 as id,
    -- A version cannot be negative.
    greatest(epoch_ms(observation_time::timestamptz), 0) as version,
    to_json(documents)::varchar as source
from documents
order by id
