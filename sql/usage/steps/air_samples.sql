-- One aircraft's measurement of the air around it. `east` and `north` are the wind's parts in m/s, towards those directions.
-- The wind is the receiver's own figure, or else the motion over the ground less that through the air.
--
-- uses: enriched/steps/track_faults
-- let: steepest_roll = 2.5: in a turn, heading and track are of different moments
-- let: least_mach = 0.4: below it, the Mach number is too coarse for a temperature
-- let: least_airspeed_mps = 20
-- let: strongest_wind_mps = 130
-- let: oddest_temperature = 45: so far from the standard atmosphere's
-- let: steady_kelvin = 15
-- let: neighbours = 90s
-- let: settled_ft = 10000: below it speeds keep changing, so a temperature needs a neighbour that agrees
-- let: year = 8766h

with flown as (
    select
        icao24 as aircraft,
        epoch_ms(observation_time) as ms,
        latitude,
        longitude,
        metres_to_feet(baro_altitude) as altitude_ft,
        radians(coalesce(true_heading, magnetic_heading + declination + yearly_change * (ms - epoch_ms(model_time)) / $year)) as heading,
        wind_speed + wind_direction is not null as is_given,
        if(true_airspeed >= $least_airspeed_mps, true_airspeed, null) as airspeed,
        if(is_given, -wind_speed * sin(radians(wind_direction)), velocity * sin(radians(true_track)) - airspeed * sin(heading)) as east,
        if(is_given, -wind_speed * cos(radians(wind_direction)), velocity * cos(radians(true_track)) - airspeed * cos(heading)) as north,
        air_temperature,
        if(mach >= $least_mach, 288.15 * pow(airspeed / mach / speed_of_sound(0), 2) - 273.15, null) as computed_c,
        coalesce(abs(roll) > $steepest_roll, false) as is_turning
    from formatted.flights
    anti join track_faults using (icao24, observation_time)
    left join read_parquet($declinations, hive_partitioning = false) on south = floor(latitude) and west = floor(longitude)
    where coalesce(wind_speed, air_temperature, true_airspeed) is not null and is_airborne(on_ground, velocity)
),

-- Airspeed and Mach number arrive apart, and a receiver repeats the last of each. In a change of speed they then give a wild temperature.
steadied as (
    select
        *,
        computed_c - standard_celsius(feet_to_metres(altitude_ft)) as excess,
        max(excess) over around - min(excess) over around <= $steady_kelvin
            and (count(excess) over around > 1 or altitude_ft >= $settled_ft) as is_steady,
        coalesce(air_temperature, if(is_steady, computed_c, null)) as temperature_c
    from flown
    window around as (partition by aircraft order by ms range between $neighbours preceding and $neighbours following)
),

-- A pilot's own figures are left out: they are read off in passing, and the wind is given from magnetic north.
reported as (
    select
        coalesce(aircraft, raw_text) as aircraft,
        epoch_ms(observed_at) as ms,
        latitude,
        longitude,
        altitude_ft,
        -knots_to_mps(wind_speed_kt) * sin(radians(wind_direction)) as east,
        -knots_to_mps(wind_speed_kt) * cos(radians(wind_direction)) as north,
        temperature_c,
        false as is_turning
    from formatted.pireps
    where upper(report_type) in ('AIREP', 'AMDAR') and not is_place_doubtful
),

plausible as (
    select
        aircraft, ms, latitude, longitude, altitude_ft,
        not is_turning and norm(east, north, 0) <= $strongest_wind_mps as has_wind,
        if(has_wind, east, null) as east,
        if(has_wind, north, null) as north,
        if(abs(temperature_c - standard_celsius(feet_to_metres(altitude_ft))) <= $oddest_temperature, temperature_c, null) as temperature_c
    from (from steadied union all by name from reported)
)

from plausible
where altitude_ft is not null and coalesce(east, temperature_c) is not null
