-- A road sensor's message.
-- A sensor can send twice within the second that its clock shows, so only equal messages are duplicates.
--
-- path: formatted/road/sensors
-- time: observed_at
-- partition: day
-- key: sensor_id, observed_at, average_speed, traffic_density
--
-- column: observed_at timestamp: The message's time
-- column: sensor_id text: The sensor's id
-- column: average_speed double (km/h): Mean speed of the traffic
-- column: traffic_density double: How full the road is, 0 to 100
-- columns: extracted_at from formatted.flights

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
