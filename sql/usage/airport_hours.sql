-- An airport's hour in which something happened there.
--
-- time: hour
-- grain: 1h
-- unique: airport_icao, hour
-- look_back: 2h of enriched.events
-- uses: enriched/steps/airport_reports
--
-- column: hour timestamp: Start of the hour
-- columns: airport_icao from enriched.movements
-- column: takeoffs integer: Take-offs
-- column: landings integer: Landings
-- column: go_arounds integer: Missed approaches, not those of training; NULL if the hour's positions are too far apart to show one
-- column: holding_minutes double (min): The part within the hour of the holds of aircraft that then landed here; NULL likewise
-- column: flight_category text: The worst of the hour's weather reports, and of those that its movements took
-- column: crosswind_kt double (kt): The strongest that a movement had
-- column: observed_minutes integer (min): The hour's minutes in usage.coverage. Under 60, the counts are of a part of the hour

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

    select floor_to(epoch_ms(observed_at), $grain) as hour_ms, airport_icao, 'report' as kind, flight_category
    from airport_reports
),

observed as (
    select floor_to(epoch_ms(minute), $grain) as hour_ms, count(*) as minutes from usage.coverage group by all
),

polling as (
    select floor_to(epoch_ms(first_seen), $grain) as hour_ms, median(mean_step_seconds(first_seen, last_seen, positions)) as step_seconds
    from enriched.flight_segments
    group by all
)

select
    from_epoch_ms(hour_ms) as hour,
    airport_icao,
    count(*) filter (kind = 'takeoff') as takeoffs,
    count(*) filter (kind = 'landing') as landings,
    counted_go_arounds(count(*) filter (kind = 'go_around'), step_seconds) as go_arounds,
    counted_holding(sum(holding_ms) / 60000, step_seconds) as holding_minutes,
    arg_min(flight_category, list_position(['LIFR', 'IFR', 'MVFR', 'VFR'], flight_category)) as flight_category,
    max(crosswind_kt) as crosswind_kt,
    coalesce(minutes, 0) as observed_minutes
from happenings
left join observed using (hour_ms)
left join polling using (hour_ms)
group by hour_ms, airport_icao, minutes, step_seconds
having bool_or(kind is distinct from 'report')
