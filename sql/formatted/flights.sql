-- An aircraft at an observation time, from any position source.
-- Its units are metres and metres a second. Where two aircraft share an address, one that declares an emergency must not be the
-- one that is left out. Two receivers hear the same report at different strengths.
--
-- path: formatted/opensky/flights
-- time: observation_time
-- partition: hour
-- key: icao24, observation_time
-- tie_break: emergency_of(squawk, emergency) is not null desc
-- tie_break: time_position desc
-- tie_break: last_contact desc
-- bookkeeping: rssi
-- lookup: formatted/steps/address_owners from reference.address_blocks
--
-- column: icao24 text: Transponder address, in lower-case hexadecimal
-- column: callsign text: Callsign, trimmed
-- column: origin_country text: Country that the address belongs to; not where the flight began
-- column: observation_time timestamp: The snapshot's time; else the row's own; else --at; else last_contact
-- column: time_position timestamp: When the position was last updated
-- column: last_contact timestamp: When the aircraft was last heard
-- column: latitude double (°): Latitude
-- column: longitude double (°): Longitude
-- column: baro_altitude double (m): Barometric altitude
-- column: geo_altitude double (m): Geometric altitude
-- column: velocity double (m/s): Speed over the ground
-- column: vertical_rate double (m/s): Rate of climb; negative in a descent
-- column: true_track double (°): Track, clockwise from true north
-- column: on_ground boolean: The position is a surface report. Later layers treat NULL as airborne
-- column: squawk text: Transponder code, four octal digits
-- column: spi boolean: The special purpose indicator is set
-- column: category integer: OpenSky's aircraft category, 0 to 20
-- column: position_source integer: OpenSky's code for the source of the position
-- column: position_source_label text: ADS-B, ASTERIX, MLAT or FLARM
-- column: extracted_at timestamp: When the raw file was ingested
-- column: registration text: Registration of the aircraft, where the source gives it
-- column: aircraft_type text: ICAO type designator, such as B738, where the source gives it
-- column: emergency text: The status that the crew declares: none, general, lifeguard, minfuel, nordo, unlawful, downed or reserved
-- column: is_military boolean: The feed's database, or else the block of the address, marks it as military
-- column: nac_p integer: The accuracy that the aircraft claims for its position: 0 is unknown, 11 within 3 m
-- column: gps_lost boolean: The receiver saw the aircraft lose a good satellite fix
-- column: gps_ok_latitude double (°): Where it last had that fix, if the receiver says
-- column: gps_ok_longitude double (°): The same
-- column: true_airspeed double (m/s): Speed through the air
-- column: mach double: The Mach number that the aircraft reports
-- column: true_heading double (°): Where the nose points, clockwise from true north
-- column: magnetic_heading double (°): Where the nose points, clockwise from magnetic north
-- column: roll double (°): Angle of bank; negative to the left
-- column: wind_speed double (m/s): Wind at the aircraft, as the receiver works it out
-- column: wind_direction double (°): Where that wind comes from, clockwise from true north
-- column: air_temperature double (°C): Outside air temperature, as the receiver works it out
-- column: rssi double (dBFS): Strength of the signal at the receiver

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
        gps_ok_latitude,
        gps_ok_longitude,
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
