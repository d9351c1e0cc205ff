-- Each day's traffic, with its worst weather.

select
    day, period_minutes, observed_minutes, takeoffs, landings, go_arounds, holding_minutes,
    median_transit_minutes, mean_additional_minutes, flight_category, wind_kt, gust_kt, crosswind_kt, visibility_m
from report.totals
where day is not null
order by day
