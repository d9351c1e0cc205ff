-- Each runway's movements, and the time between its landings.

select
    runway,
    count(*) filter (kind = 'takeoff') as takeoffs,
    count(*) filter (kind = 'landing') as landings,
    min(spacing_seconds) as least_spacing_seconds,
    round(median(spacing_seconds)) as median_spacing_seconds
from (select runway, kind from report.movements union all by name select runway, spacing_seconds from report.arrivals)
group by runway
order by runway
