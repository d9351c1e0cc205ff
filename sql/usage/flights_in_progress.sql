-- A flight in progress at the newest sighting, completed from reference data.
-- It is as last seen by $range_start. Every indicator counts these rows.
--
-- rows_from: formatted.routes
-- newest: 1ms
-- look_back: 48h of formatted.routes
--
-- column: as_of timestamp: The time that the row is for: the lake's newest sighting
-- columns: flight_id from formatted.routes
-- column: last_seen timestamp: The flight's latest sighting
-- columns: flight_state, status, callsign, flight_number, airline_icao, airline_name from formatted.routes
-- column: airline_country text: Country of the airline
-- columns: icao24, registration, aircraft_code from formatted.routes
-- column: manufacturer text: Maker, from the type code or else the model's name
-- columns: origin_iata, origin_icao, destination_iata, destination_icao from formatted.routes
-- column: origin_name text: Name of the origin
-- column: destination_name text: Name of the destination
-- column: origin_continent text: AF, AN, AS, EU, NA, OC or SA
-- column: destination_continent text: AF, AN, AS, EU, NA, OC or SA
-- column: distance_km double (km): Airport to airport, by the sighting's coordinates or else reference data
-- column: departure_time timestamp: Actual, else estimated, else scheduled departure
-- column: arrival_time timestamp: Estimated, else scheduled arrival
-- column: duration_minutes double (min): From departure to arrival; NULL unless that is above zero

with latest as (
    select
        flight_id,
        max(sighting_time) as sighting_time,
        bool_or(flight_state in ('airborne', 'landed')) as has_flown
    from formatted.routes
    group by flight_id
),

under_way as (
    select
        *,
        coalesce(actual_departure, estimated_departure, scheduled_departure) as departure_time,
        coalesce(estimated_arrival, scheduled_arrival) as arrival_time
    from formatted.routes
    join latest using (flight_id, sighting_time)
    where (flight_state = 'airborne' or (flight_state = 'on_ground' and not has_flown))
        -- The provider's type code for an airport's own vehicles.
        and aircraft_code is distinct from 'GRND'
),

not_yet_due as (
    select *
    from under_way
    where if(
        arrival_time > sighting_time,
        arrival_time > $range_start,
        epoch_ms($range_start) - epoch_ms(sighting_time) <= $routes_stale_after
    )
),

airports_by_code as materialized (
    select distinct on (code) *
    from (select unnest([iata, icao]) as code, * from reference.airports)
    where code is not null
    order by code, code is distinct from iata, iata, icao
),

routed as (
    select
        flight.* replace (
            coalesce(origin_iata, origin.iata) as origin_iata,
            coalesce(origin_icao, origin.icao) as origin_icao,
            coalesce(origin_latitude, origin.latitude) as origin_latitude,
            coalesce(origin_longitude, origin.longitude) as origin_longitude,
            coalesce(destination_iata, destination.iata) as destination_iata,
            coalesce(destination_icao, destination.icao) as destination_icao,
            coalesce(destination_latitude, destination.latitude) as destination_latitude,
            coalesce(destination_longitude, destination.longitude) as destination_longitude
        ),
        origin.name as origin_name,
        origin.continent as origin_continent,
        destination.name as destination_name,
        destination.continent as destination_continent
    from not_yet_due as flight
    left join airports_by_code as origin
        on origin.code = if(origin_iata in (select code from airports_by_code), origin_iata, origin_icao)
    left join airports_by_code as destination
        on destination.code
            = if(destination_iata in (select code from airports_by_code), destination_iata, destination_icao)
),

-- On the ground at its destination, a flight has landed, even if it was never seen in the air.
not_arrived as (
    select
        *,
        distance_km(latitude, longitude, origin_latitude, origin_longitude) as km_from_origin,
        distance_km(latitude, longitude, destination_latitude, destination_longitude) as km_to_destination
    from routed
    where (
        flight_state = 'on_ground'
        and km_to_destination < least($routes_arrival_radius_km, km_from_origin)
    ) is not true
),

-- The longest match wins: "Airbus Helicopters H145" is no Airbus.
makers_by_model as (
    select aircraft_model, arg_max(manufacturer, length(spelling)) as manufacturer
    from (select distinct aircraft_model from not_yet_due)
    join reference.manufacturer_names
        on starts_with(regexp_replace(lower(strip_accents(aircraft_model)), '[^a-z0-9]+|$', ' ', 'g'), spelling || ' ')
    group by aircraft_model
)

select
    $range_start as as_of,
    flight.sighting_time as last_seen,
    flight.* replace (
        -- The provider adds remarks to some flights' names, as in "KLM (SkyTeam Livery)".
        coalesce(airline.name, nullif(regexp_replace(airline_name, ' *\(.*\)$', ''), '')) as airline_name,
        distance_km(origin_latitude, origin_longitude, destination_latitude, destination_longitude) as distance_km
    ),
    airline.country as airline_country,
    coalesce(aircraft_type.manufacturer, makers_by_model.manufacturer) as manufacturer,
    if(arrival_time > departure_time, (epoch_ms(arrival_time) - epoch_ms(departure_time)) / 60000, null)
        as duration_minutes
from not_arrived as flight
left join reference.airlines as airline on airline.icao = flight.airline_icao
left join reference.aircraft_types as aircraft_type using (aircraft_code)
left join makers_by_model using (aircraft_model)
