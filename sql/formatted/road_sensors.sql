-- A road sensor's message.

select
    staged_id,
    observed_at,
    blank_to_null(sensor_id) as sensor_id,
    average_speed,
    traffic_density,
    extracted_at,
    case
        when blank_to_null(sensor_id) is null then 'no sensor'
        when average_speed not between 0 and 500 then 'speed out of range'
        when traffic_density not between 0 and 100 then 'density out of range'
    end as reason
from staging.road_sensors
