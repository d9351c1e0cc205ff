-- A junction's latest count, and the sum of its counts of the last day; the busiest first.

select
    junction,
    epoch_ms(max(observed_at)) as hour,
    arg_max(vehicles, observed_at) as vehicles,
    sum(vehicles) as "vehiclesInDay",
    count(*) as hours
from formatted.road_counts
group by junction
order by "vehiclesInDay" desc, junction
