-- A road sensor's latest minute, and how many of its recent minutes were congested; the worst first.

select
    sensor_id as sensor,
    epoch_ms(minute) as minute,
    round(average_speed, 1) as speed,
    round(traffic_density, 1) as density,
    is_congested as "isCongested",
    count(*) filter (is_congested) over sensors as "congestedMinutes",
    count(*) over sensors as minutes
from usage.road_congestion as congestion
window sensors as (partition by sensor_id)
qualify congestion.minute = max(congestion.minute) over sensors
order by is_congested desc, "congestedMinutes" desc, sensor_id
