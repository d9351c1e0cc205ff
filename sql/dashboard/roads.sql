-- A road sensor's latest minute, and how many of its recent minutes were congested; the worst first.
-- A sensor that has not been heard since `$heard_from` is silent, and says nothing of the road now.

select
    sensor_id as sensor,
    epoch_ms(minute) as minute,
    round(average_speed) as speed,
    round(traffic_density) as density,
    congestion.minute < $heard_from as "isSilent",
    if("isSilent", null, is_congested) as "isCongested",
    count(*) filter (is_congested) over sensors as "congestedMinutes",
    count(*) over sensors as minutes
from usage.road_congestion as congestion
window sensors as (partition by sensor_id)
qualify congestion.minute = max(congestion.minute) over sensors
order by "isSilent", is_congested desc, "congestedMinutes" desc, sensor_id
