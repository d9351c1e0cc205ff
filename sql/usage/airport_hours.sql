-- An airport's hour in which something happened there.
--
-- time: hour
-- grain: 1h
-- look_back: 2h of enriched.events
--
-- column: hour timestamp: Start of the hour
-- columns: airport_icao from enriched.movements
-- column: takeoffs integer: Take-offs
-- column: landings integer: Landings
-- column: go_arounds integer: Missed approaches; not those of training
-- column: holding_minutes double (min): The part within the hour of the holds of aircraft that then landed here
-- column: flight_category text: The worst of the hour's weather reports, and of those that its movements took
-- column: crosswind_kt double (kt): The strongest that a movement had

with happenings as (
    select floor_to(epoch_ms(movement_time), $grain) as hour_ms, airport_icao, kind, flight_category, crosswind_kt
    from enriched.movements

    union all by name

    select floor_to(epoch_ms(event_time), $grain) as hour_ms, airport_icao, kind
    from enriched.events
    where detail = 'missed_approach'

    union all by name

    select hour_ms, airport_icao, least(end_ms, hour_ms + $grain) - greatest(ms, hour_ms) as holding_ms
    from (
        select
            airport_icao,
            epoch_ms(event_time) as ms,
            epoch_ms(end_time) as end_ms,
            unnest(range(floor_to(ms, $grain), end_ms, $grain)) as hour_ms
        from enriched.events
        where kind = 'holding' and airport_icao is not null
    )

    union all by name

    select floor_to(epoch_ms(observed_at), $grain) as hour_ms, station as airport_icao, 'report' as kind, flight_category
    from formatted.metars
)

select
    from_epoch_ms(hour_ms) as hour,
    airport_icao,
    count(*) filter (kind = 'takeoff') as takeoffs,
    count(*) filter (kind = 'landing') as landings,
    count(*) filter (kind = 'go_around') as go_arounds,
    round(coalesce(sum(holding_ms), 0) / 60000, 1) as holding_minutes,
    arg_min(flight_category, list_position(['LIFR', 'IFR', 'MVFR', 'VFR'], flight_category)) as flight_category,
    max(crosswind_kt) as crosswind_kt
from happenings
group by hour_ms, airport_icao
having bool_or(kind is distinct from 'report')
