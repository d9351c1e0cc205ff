-- An emergency, from the first report of its code to the last. One report alone is often garbled, or a pilot dialling through the code.
--
-- let: unheard = 1h: it goes on over this long without a squawk
-- let: interrupted = 10m: and over this long with another squawk
-- let: longest_emergency = 6h

with reports as (
    select
        *,
        epoch_ms(observation_time) as ms,
        (ms - lag(ms) over (partition by icao24, code order by ms) <= if(is_repeat is false, $interrupted, $unheard)) is not true as is_first
    from work.emergency_reports
)

select
    'emergency' as kind,
    icao24,
    first_ms as ms,
    max(placed.ms) as end_ms,
    arg_min(callsign, placed.ms) as callsign,
    arg_min(latitude, placed.ms) as latitude,
    arg_min(longitude, placed.ms) as longitude,
    code || ': ' || emergency_meaning(code) as detail
from (select *, max(if(is_first, ms, null)) over (partition by icao24, code order by ms) as first_ms from reports) as placed
where placed.ms <= first_ms + $longest_emergency
group by icao24, code, first_ms
having bool_or(is_repeat)
