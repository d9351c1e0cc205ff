-- Each day's traffic with its worst weather; and, without a day, the whole period's.
-- No go-around or hold is not 0, if an hour that had landings could not have shown one.

with hours as (
    select
        hour::date as day,
        sum(period_minutes)::integer as period_minutes,
        sum(observed_minutes)::integer as observed_minutes,
        sum(takeoffs)::integer as takeoffs,
        sum(landings)::integer as landings,
        nullif(sum(go_arounds), min(0) filter (has_landings and go_arounds is null))::integer as go_arounds,
        nullif(round(sum(holding_minutes), 1), min(0) filter (has_landings and holding_minutes is null)) as holding_minutes,
        bool_or(has_landings and holding_minutes is null) as is_sparse,
        arg_min(flight_category, list_position(['LIFR', 'IFR', 'MVFR', 'VFR'], flight_category)) as flight_category,
        max(wind_kt) as wind_kt,
        max(gust_kt) as gust_kt,
        max(crosswind_kt) as crosswind_kt,
        min(visibility_m) as visibility_m
    from (select *, landings > 0 and observed_minutes > 0 as has_landings from report.hours)
    group by rollup (day)
),

arrivals as (
    select
        landing_time::date as day,
        count(transit_minutes) as transits,
        round(median(transit_minutes), 1) as median_transit_minutes,
        count(additional_minutes) as transits_with_reference,
        round(avg(additional_minutes), 1) + 0 as mean_additional_minutes,
        count(level_seconds) as descents,
        round(avg(level_seconds)) as mean_level_seconds,
        min(spacing_seconds) as least_spacing_seconds,
        round(median(spacing_seconds)) as median_spacing_seconds
    from report.arrivals
    group by rollup (day)
)

select hours.*, arrivals.* exclude (day) from hours left join arrivals on arrivals.day is not distinct from hours.day
