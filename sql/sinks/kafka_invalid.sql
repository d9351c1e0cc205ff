-- A message of flight-invalid: a row of formatted.rejected.

with parsed as (
    select *, try_cast(record as json) as fields from unsent
),

addressed as (
    -- A record that could not be read may still be a state vector, whose first value is the address.
    select * exclude (fields), lower(trim(coalesce(fields ->> '$.icao24', fields ->> '$[0]'))) as address
    from parsed
)

select
    if(regexp_full_match(address, '~?[0-9a-f]{6}'), address, null) as icao24,
    -- A refused message can be as large as the broker allows, and this one must still fit.
    * exclude (address) replace (left(record, 16000) as record),
    length(record) > 16000 as is_truncated,
    $now as processing_timestamp
from addressed
