-- A flight in progress by its latest Flightradar24 sighting.
-- uses: usage/steps/airports_by_code

with latest as (
    select
        flight_id,
        max(sighting_time) as sighting_time,
        bool_or(flight_state in ('airborne', 'landed')) as has_flown
    from formatted.routes
    where $routes_source != 'positions'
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
    flight.sighting_time as last_seen,
    flight.* replace (
        -- The provider adds remarks to some flights' names, as in "KLM (SkyTeam Livery)".
        coalesce(airline.name, nullif(regexp_replace(airline_name, ' *\(.*\)$', ''), '')) as airline_name,
        distance_km(origin_latitude, origin_longitude, destination_latitude, destination_longitude) as distance_km
    ),
    airline.country as airline_country,
    makers_by_model.manufacturer,
    if(arrival_time > departure_time, (epoch_ms(arrival_time) - epoch_ms(departure_time)) / 60000, null)
        as duration_minutes,
    if(coalesce(origin_iata, origin_icao, destination_iata, destination_icao) is null, null, 'sighting') as route_source
from not_arrived as flight
left join reference.airlines as airline on airline.icao = flight.airline_icao
left join makers_by_model using (aircraft_model)
