-- The chosen legs as "flights" shows them. Where an airport was not seen, the time is that of the first or last position.

with timed as (
    select
        *,
        coalesce(takeoff_time, least(first_seen, landing_time)) as began,
        coalesce(landing_time, greatest(last_seen, takeoff_time)) as ended
    from chosen_legs
),

noted as (
    select leg_id, string_agg(if(note = 'go-around' and times > 1, times || ' go-arounds', note), ', ' order by time, note) as notes
    from (select leg_id, note, min(time) as time, count(*) as times from usage.stories where note is not null group by all)
    group by leg_id
)

select
    coalesce(callsign, icao24) as flight,
    strftime(began, '%Y-%m-%d %H:%M') as "start (zone)",
    concat_ws(' ', coalesce(origin_icao, '?'), takeoff_runway) as "from",
    concat_ws(' ', coalesce(destination_icao, '?'), landing_runway) as "to",
    concat(
        strftime(ended, '%H:%M'),
        ' +' || nullif(ended::date - began::date, 0),
        -- The clocks changed on the way.
        ' UTC' || nullif(strftime(ended, '%z'), strftime(began, '%z'))
    ) as "end",
    round(distance_km)::integer as km,
    coalesce(notes, '') as notes,
    leg_id as leg
from timed
left join noted using (leg_id)
order by first_seen desc, leg_id
