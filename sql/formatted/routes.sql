-- A sighting of a flight with its airline, aircraft and route.
-- Readers have made "" and "N/A" NULL. A feed and the details fetched after it often share a time, and the details say more.
--
-- path: formatted/flightradar24/routes
-- time: sighting_time
-- partition: hour
-- key: flight_id, sighting_time
-- prefer: actual_arrival is null
-- prefer: coalesce(estimated_arrival, scheduled_arrival) is null
-- prefer: status is null
-- prefer: distance_km is null
--
-- column: flight_id text: The provider's id for the flight
-- column: sighting_time timestamp: When it was seen: the record's own time, else --at
-- columns: callsign from formatted.flights
-- column: flight_number text: Commercial flight number
-- column: airline_icao text: ICAO code of the airline
-- column: airline_iata text: IATA code of the airline
-- column: airline_name text: Name of the airline
-- columns: icao24 from formatted.flights
-- column: registration text: Registration of the aircraft
-- column: aircraft_code text: ICAO type designator, such as B738
-- column: aircraft_model text: Name of the aircraft's model
-- column: origin_iata text: IATA code of the airport that it leaves
-- column: origin_icao text: ICAO code of the airport that it leaves
-- column: origin_latitude double (°): Latitude of the origin
-- column: origin_longitude double (°): Longitude of the origin
-- column: destination_iata text: IATA code of the airport that it is bound for, after any diversion
-- column: destination_icao text: ICAO code of the airport that it is bound for, after any diversion
-- column: destination_latitude double (°): Latitude of the destination
-- column: destination_longitude double (°): Longitude of the destination
-- column: diverted_from text: Code of the planned destination, when it is bound for another
-- column: distance_km double (km): Great circle from origin to destination, by this row's coordinates
-- column: status text: The provider's word, such as scheduled, estimated, delayed, diverted or landed
-- column: flight_state text: on_ground, airborne, landed, cancelled, or ended (no longer tracked)
-- column: scheduled_departure timestamp: Departure by the timetable
-- column: estimated_departure timestamp: Expected departure
-- column: actual_departure timestamp: When it took off
-- column: scheduled_arrival timestamp: Arrival by the timetable
-- column: estimated_arrival timestamp: Expected arrival
-- column: actual_arrival timestamp: When it landed
-- columns: latitude, longitude, baro_altitude, velocity, vertical_rate, true_track, on_ground, extracted_at from formatted.flights

with sightings as (
    select
        * replace (
            upper(airline_icao) as airline_icao,
            upper(airline_iata) as airline_iata,
            lower(icao24) as icao24,
            upper(aircraft_code) as aircraft_code,
            upper(origin_iata) as origin_iata,
            upper(origin_icao) as origin_icao,
            upper(destination_iata) as destination_iata,
            upper(destination_icao) as destination_icao,
            upper(coalesce(
                actual_destination_iata, nullif(regexp_extract(status, '(?i)^diverted to (\w{3})$', 1), '')
            )) as actual_destination_iata,
            upper(actual_destination_icao) as actual_destination_icao,
            -- "Estimated dep 09:41" and "Diverted to LGW" keep their word; the rest is in other columns.
            nullif(trim(regexp_extract(lower(status), '^(.*?)(?: dep\b| to\b|[-\s]*\d|$)', 1), '- '), '') as status,
            -- The provider gives an altitude of exactly 0 on the ground, and when it knows none.
            coalesce(on_ground, baro_altitude = 0) and not is_in_flight as on_ground,
            if(baro_altitude = 0 and is_in_flight, null, baro_altitude) as baro_altitude
        )
    from (
        select
            *,
            units is distinct from 'metric' as in_feet_and_knots,
            is_too_fast_to_roll(if(in_feet_and_knots, knots_to_mps(velocity), velocity)) as is_in_flight
        from staging.routes
    )
),

diversions as (
    select
        *,
        coalesce(
            actual_destination_iata != destination_iata,
            actual_destination_icao != destination_icao,
            coalesce(actual_destination_iata, actual_destination_icao) is not null
        ) as is_diverted
    from sightings
),

rerouted as (
    select
        * replace (
            if(is_diverted, actual_destination_iata, destination_iata) as destination_iata,
            if(is_diverted, actual_destination_icao, destination_icao) as destination_icao,
            if(is_diverted, actual_destination_latitude, destination_latitude) as destination_latitude,
            if(is_diverted, actual_destination_longitude, destination_longitude) as destination_longitude
        ),
        if(is_diverted, coalesce(destination_iata, destination_icao), null) as diverted_from
    from diversions
),

-- A position that cannot be true is unknown; the rest of its sighting still counts.
checked as (
    select
        *,
        abs(latitude) <= 90 and abs(longitude) <= 180 and (latitude != 0 or longitude != 0) as has_position,
        abs(origin_latitude) <= 90 and abs(origin_longitude) <= 180
            and (origin_latitude != 0 or origin_longitude != 0) as has_origin,
        abs(destination_latitude) <= 90 and abs(destination_longitude) <= 180
            and (destination_latitude != 0 or destination_longitude != 0) as has_destination
    from rerouted
),

converted as (
    select * replace (
        if(has_position, latitude, null) as latitude,
        if(has_position, longitude, null) as longitude,
        if(has_origin, origin_latitude, null) as origin_latitude,
        if(has_origin, origin_longitude, null) as origin_longitude,
        if(has_destination, destination_latitude, null) as destination_latitude,
        if(has_destination, destination_longitude, null) as destination_longitude,
        if(in_feet_and_knots, feet_to_metres(baro_altitude), baro_altitude) as baro_altitude,
        if(in_feet_and_knots, knots_to_mps(velocity), velocity) as velocity,
        if(in_feet_and_knots, feet_per_minute_to_mps(vertical_rate), vertical_rate) as vertical_rate
    )
    from checked
)

select
    *,
    distance_km(origin_latitude, origin_longitude, destination_latitude, destination_longitude) as distance_km,
    case
        when status in ('canceled', 'cancelled') then 'cancelled'
        when status in ('landed', 'arrived') or actual_arrival is not null then 'landed'
        -- The status lags a landing by minutes. The margin spares an aircraft on its take-off roll.
        when on_ground and epoch_ms(sighting_time) - epoch_ms(actual_departure) > minutes_in_ms(5) then 'landed'
        when has_ended then 'ended'
        when on_ground then 'on_ground'
        when on_ground is null and actual_departure is null
            and (status = 'scheduled' or coalesce(estimated_departure, scheduled_departure) > sighting_time)
            then 'on_ground'
        else 'airborne'
    end as flight_state,
    if(flight_id is null, 'no flight id', null) as reason
from converted
