-- Each hour's traffic, with the worst of the airport's weather reports beside it.
-- Unlike usage.airport_hours, these are the hours of the local clock, cut to the period, and with the empty ones.

with hours as (
    select
        greatest(ms, epoch_ms($range_start)) as from_ms,
        least(ms + 3600000, epoch_ms($range_end)) as to_ms
    from range(epoch_ms($range_start) - epoch_ms($range_start::timestamp) % 3600000, epoch_ms($range_end), 3600000) as hours(ms)
),

happenings as (
    select time, kind, flight_category, crosswind_kt from report.movements
    union all by name
    select time, kind from report.events
    union all by name
    select landing_time as time, transit_minutes, additional_minutes from report.arrivals
    union all by name
    select minute as time, 'observed' as kind from usage.coverage
    union all by name
    select first_seen as time, mean_step_seconds(first_seen, last_seen, positions) as step_seconds from enriched.flight_segments
    union all by name
    select observed_at as time, flight_category, wind_direction, wind_speed_kt, wind_gust_kt, visibility_m, weather
    from airport_reports
    where airport_icao = $airport
),

holding as (
    select from_ms, sum(least(epoch_ms(end_time), to_ms) - greatest(epoch_ms(time), from_ms)) / 60000 as minutes
    from hours
    join report.events on kind = 'holding' and epoch_ms(time) < to_ms and epoch_ms(end_time) > from_ms
    group by from_ms
),

-- A segment is dated at its first position in its UTC hour, which can lie before a period that starts within the hour.
placed as (
    select happening.*, from_ms
    from happenings as happening
    asof join hours on greatest(epoch_ms(time), if(step_seconds is null, null, epoch_ms($range_start))) >= from_ms
    where time < $range_end
)

select
    from_epoch_ms(from_ms) as hour,
    ceil((to_ms - from_ms) / 60000)::integer as period_minutes,
    count(*) filter (kind = 'observed') as observed_minutes,
    nullif(count(*) filter (kind = 'takeoff'), if(observed_minutes = 0, 0, null)) as takeoffs,
    nullif(count(*) filter (kind = 'landing'), if(observed_minutes = 0, 0, null)) as landings,
    counted_go_arounds(count(*) filter (kind = 'go_around'), if(observed_minutes > 0, median(step_seconds), null)) as go_arounds,
    counted_holding(minutes, if(observed_minutes > 0, median(step_seconds), null)) as holding_minutes,
    round(median(transit_minutes), 1) as median_transit_minutes,
    round(avg(additional_minutes), 1) + 0 as mean_additional_minutes,
    arg_min(flight_category, list_position(['LIFR', 'IFR', 'MVFR', 'VFR'], flight_category)) as flight_category,
    arg_max_null(wind_direction, (wind_speed_kt, time)) filter (wind_speed_kt is not null) as wind_direction,
    round(max(wind_speed_kt)) as wind_kt,
    round(max(wind_gust_kt)) as gust_kt,
    max(crosswind_kt) as crosswind_kt,
    round(min(visibility_m)) as visibility_m,
    string_agg(distinct weather, ', ' order by weather) as weather
from hours
left join placed using (from_ms)
left join holding using (from_ms)
group by from_ms, to_ms, minutes
order by hour
