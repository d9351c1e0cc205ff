-- An aircraft at an observation time, in metres and metres a second.

with positions as (
    select *, units = 'aviation' as in_feet_and_knots from staging.flights
),

converted as (
    select
        staged_id,
        lower(blank_to_null(icao24)) as icao24,
        blank_to_null(callsign) as callsign,
        blank_to_null(origin_country) as origin_country,
        observation_time,
        time_position,
        last_contact,
        latitude,
        longitude,
        if(in_feet_and_knots, feet_to_metres(baro_altitude), baro_altitude) as baro_altitude,
        if(in_feet_and_knots, feet_to_metres(geo_altitude), geo_altitude) as geo_altitude,
        if(in_feet_and_knots, knots_to_mps(velocity), velocity) as velocity,
        if(in_feet_and_knots, feet_per_minute_to_mps(vertical_rate), vertical_rate) as vertical_rate,
        true_track,
        on_ground,
        blank_to_null(squawk) as squawk,
        spi,
        -- readsb's database has types for what is no aircraft, whatever category it sends.
        case upper(aircraft_type) when 'TWR' then 18 when 'GND' then 17 when 'SERV' then 17
            else try_cast(category as integer)
        end as category,
        try_cast(position_source as integer) as position_source,
        extracted_at,
        upper(blank_to_null(registration)) as registration,
        upper(blank_to_null(aircraft_type)) as aircraft_type,
        lower(blank_to_null(emergency)) as emergency,
        is_military,
        try_cast(nac_p as integer) as nac_p,
        gps_lost,
        if(in_feet_and_knots, knots_to_mps(true_airspeed), true_airspeed) as true_airspeed,
        mach,
        true_heading,
        magnetic_heading,
        roll,
        if(in_feet_and_knots, knots_to_mps(wind_speed), wind_speed) as wind_speed,
        wind_direction,
        air_temperature,
        rssi
    from positions
)

select
    *,
    case position_source
        when 0 then 'ADS-B' when 1 then 'ASTERIX' when 2 then 'MLAT' when 3 then 'FLARM'
    end as position_source_label,
    case
        when icao24 is null then 'no address'
        when latitude is null or longitude is null then 'no position'
        when abs(latitude) > 90 or abs(longitude) > 180 then 'position out of range'
        when latitude = 0 and longitude = 0 then 'position out of range'
        when baro_altitude not between $flights_min_altitude_m and $flights_max_altitude_m
            then 'altitude out of range'
        when velocity not between 0 and $flights_max_velocity_mps then 'velocity out of range'
        when true_track not between 0 and 360 then 'track out of range'
    end as reason
from converted
