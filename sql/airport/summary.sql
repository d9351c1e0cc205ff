-- The period as a whole.

select
    icao as airport_icao, iata, name, $timezone as timezone, $range_start as period_start, $range_end as period_end,
    hours.*, events.*, arrivals.*
from
    report.place,
    (
        select
            sum(period_minutes)::integer as period_minutes,
            sum(observed_minutes)::integer as observed_minutes,
            sum(takeoffs)::integer as takeoffs,
            sum(landings)::integer as landings,
            sum(go_arounds)::integer as go_arounds,
            round(sum(holding_minutes), 1) as holding_minutes
        from report.hours
    ) as hours,
    (select nullif(count(*), if(hours.holding_minutes is null, 0, null)) as holds from report.events where kind = 'holding') as events,
    (
        select
            count(transit_minutes) as transits,
            round(median(transit_minutes), 1) as median_transit_minutes,
            count(additional_minutes) as transits_with_reference,
            round(avg(additional_minutes), 1) as mean_additional_minutes,
            count(level_seconds) as descents,
            round(avg(level_seconds)) as mean_level_seconds,
            min(spacing_seconds) as least_spacing_seconds,
            round(median(spacing_seconds)) as median_spacing_seconds
        from report.arrivals
    ) as arrivals
