-- A road sensor's minute.
--
-- time: minute
-- unique: sensor_id, minute
-- partition: day
-- rows_from: formatted.road_sensors
--
-- column: minute timestamp: Start of the minute
-- columns: sensor_id, average_speed, traffic_density from formatted.road_sensors
-- column: messages integer: Messages in the minute
-- column: is_congested boolean: Slower than 30 km/h, with a density over 70

with minutes as (
    select
        from_epoch_ms(minute_of(observed_at)) as minute,
        sensor_id,
        -- Rounded, so that the order of a sum cannot tip a mean over a threshold.
        round(avg(average_speed), 9) as average_speed,
        round(avg(traffic_density), 9) as traffic_density,
        count(*) as messages
    from formatted.road_sensors
    group by all
)

select
    *,
    average_speed < $road_congested_below_kmh
    and traffic_density > $road_congested_above_density as is_congested
from minutes
