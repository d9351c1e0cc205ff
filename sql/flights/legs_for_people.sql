-- The chosen legs as "flights" shows them. Where an airport was not seen, the time is that of the first or last position.

with timed as (
    select
        *,
        coalesce(takeoff_time, first_seen)::timestamp as began,
        coalesce(landing_time, last_seen)::timestamp as ended
    from chosen_legs
)

select
    coalesce(callsign, icao24) as flight,
    strftime(began, '%Y-%m-%d %H:%M') as "start (zone)",
    concat_ws(' ', coalesce(origin_icao, '?'), takeoff_runway) as "from",
    concat_ws(' ', coalesce(destination_icao, '?'), landing_runway) as "to",
    concat(strftime(ended, '%H:%M'), ' +' || nullif(ended::date - began::date, 0)) as "end",
    round(distance_km)::integer as km,
    concat_ws(
        ', ',
        case when go_arounds = 1 then 'go-around' when go_arounds > 1 then go_arounds || ' go-arounds' end,
        case when holding_minutes > 0 then 'held ' || round(holding_minutes)::integer || ' min' end
    ) as notes,
    leg_id as leg
from timed
order by first_seen desc, leg_id
