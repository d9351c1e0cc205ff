-- A minute in which a position, or a reply without any, is dated.
--
-- time: minute
-- partition: day
--
-- column: minute timestamp: Start of the minute
-- column: aircraft integer: How many aircraft had a position in it
-- column: first_heard timestamp: The time of its first position or reply
-- column: last_heard timestamp: The time of its last

select from_epoch_ms(minute_of(heard)) as minute, count(distinct icao24) as aircraft, min(heard) as first_heard, max(heard) as last_heard
from (
    select observation_time as heard, if(is_aircraft(category), icao24, null) as icao24 from formatted.flights
    union all
    -- A file without any time is listed at the start of 1970, and one from the future has a wrong clock.
    select data_from, null
    from raw.files
    where shape = 'flights' and data_from = data_until and epoch_ms(data_from) between 1 and epoch_ms(extracted_at) + minutes_in_ms(60)
)
group by minute_of(heard)
