-- The wind and temperature that aircraft measured in an hour, a cell of 1° and a layer of 1,000 ft.
-- Each is the median over the aircraft of each aircraft's median, as a heading that is one degree off is worth 4 m/s.
--
-- kind: view
-- time: hour
-- look_back: 2m
-- look_ahead: 62m
-- uses: usage/steps/air_samples
-- let: enough = 3
--
-- column: hour timestamp: Start of the hour
-- column: latitude double (°): The middle of the cell
-- column: longitude double (°): The same
-- column: flight_level integer: The middle of the layer, in hundreds of feet
-- column: wind_direction double (°): Where the wind comes from, clockwise from true north; NULL unless three of the aircraft, or half of them, measured it
-- column: wind_speed_kt double (kt): Wind speed; NULL likewise
-- column: temperature_c double (°C): Outside air temperature; NULL likewise
-- column: aircraft integer: How many aircraft measured either. Trust one or two little

with by_aircraft as (
    select
        from_epoch_ms(floor_to(ms, 3600000)) as hour,
        floor(least(latitude, 89.5)) + 0.5 as latitude,
        floor(least(longitude, 179.5)) + 0.5 as longitude,
        (round(altitude_ft / 1000) * 10)::integer as flight_level,
        aircraft,
        median(east) as east,
        median(north) as north,
        median(temperature_c) as temperature_c
    from air_samples
    group by all
),

-- One aircraft's figure must not pass for that of many.
by_cell as (
    select
        hour, latitude, longitude, flight_level,
        if(count(east) >= least($enough, count(*) / 2), median(east), null) as east,
        median(north) as north,
        if(count(temperature_c) >= least($enough, count(*) / 2), median(temperature_c), null) as temperature_c,
        count(*)::integer as aircraft
    from by_aircraft
    group by hour, latitude, longitude, flight_level
)

select
    hour, latitude, longitude, flight_level,
    round(degrees(atan2(east, north)) + 180) % 360 as wind_direction,
    round(mps_to_knots(norm(east, north, 0)), 1) as wind_speed_kt,
    round(temperature_c, 1) + 0 as temperature_c,
    aircraft
from by_cell
