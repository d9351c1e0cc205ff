-- The maker with most flights in progress. Ties are kept.

with makers as (
    select manufacturer, count(*) as flights
    from usage.flights_in_progress
    where manufacturer is not null
    group by manufacturer
)

select *
from makers
join usage.indicator_coverage on indicator = 'top_manufacturer'
qualify flights = max(flights) over ()
