-- Each day's traffic, with its worst weather.

select
    hour::date as day,
    sum(period_minutes)::integer as period_minutes,
    sum(observed_minutes)::integer as observed_minutes,
    sum(takeoffs)::integer as takeoffs,
    sum(landings)::integer as landings,
    sum(go_arounds)::integer as go_arounds,
    round(sum(holding_minutes), 1) as holding_minutes,
    any_value(transit) as median_transit_minutes,
    any_value(additional) as mean_additional_minutes,
    arg_min(flight_category, list_position(['LIFR', 'IFR', 'MVFR', 'VFR'], flight_category)) as flight_category,
    max(wind_kt) as wind_kt,
    max(gust_kt) as gust_kt,
    max(crosswind_kt) as crosswind_kt,
    min(visibility_m) as visibility_m
from report.hours
left join (
    select landing_time::date as date, round(median(transit_minutes), 1) as transit, round(avg(additional_minutes), 1) as additional
    from report.arrivals
    group by date
) on date = hour::date
group by day
order by day
