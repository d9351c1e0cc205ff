-- An entry of a shown leg's story. Its text tells how it ended, so the page holds it back until `knownAt`.
-- Until then it shows `meanwhile`, where there is one.

with entries as (
    select leg_id, happening.*
    from (
        select
            icao24, movement_time as time, movement_time as end_time, kind,
            concat(if(kind = 'takeoff', 'Took off from ', 'Landed at '), airport_icao, ', runway ' || runway, '.') as text
        from enriched.movements

        union all

        select icao24, event_time, end_time, kind, concat(case kind
            when 'go_around' then concat(if(detail = 'training', 'Flew a low approach', 'Went around'), ' at ', airport_icao, ', runway ' || runway)
            when 'holding' then 'Held for ' || detail
            when 'emergency' then 'Signalled ' || detail
            when 'false_position' then 'Gave false positions, ' || lower(detail)
            when 'returned' then 'Returned to ' || airport_icao || ' ' || lower(detail)
        end, '.')
        from enriched.events
    ) as happening
    join shown_legs using (icao24)
    where time between least(first_seen, takeoff_time) - interval 1 second and greatest(last_seen, landing_time)
)

select
    leg.number as leg,
    epoch_ms(time) as time,
    epoch_ms(greatest(time, end_time)) as "knownAt",
    kind,
    text,
    case kind when 'go_around' then 'Going around.' when 'holding' then 'Holding.' end as meanwhile
from entries
join shown_legs as leg using (leg_id)
order by leg.number, time, kind
