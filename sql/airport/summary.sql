-- The period as a whole.

select
    icao as airport_icao, iata, name, $timezone as timezone, $range_start as period_start, $range_end as period_end,
    period_minutes, observed_minutes, takeoffs, landings, go_arounds,
    if(holding_minutes is null, null, (select count(*) from report.events where kind = 'holding')) as holds,
    totals.* exclude (day, is_sparse, period_minutes, observed_minutes, takeoffs, landings, go_arounds)
from report.place, report.totals as totals
where day is null
