-- The landings whose entry was seen, by runway and the side from which they came.

select
    runway,
    entry_from,
    count(*) as transits,
    round(median(transit_minutes), 1) as median_transit_minutes,
    round(any_value(reference_minutes), 1) as reference_minutes,
    round(avg(additional_minutes), 1) + 0 as mean_additional_minutes,
    round(avg(level_seconds)) as mean_level_seconds
from report.arrivals
where transit_minutes is not null
group by runway, entry_from
order by runway, transits desc, entry_from
