-- A flight in progress at the newest sighting or position, completed from reference data.
-- It is as last seen by $range_start. Every indicator counts these rows. They come from sightings or from positions, never both.
--
-- rows_from: formatted.routes
-- newest: 1ms
-- look_back: 48h of formatted.routes
-- look_back: 25m of formatted.flights
-- look_back: 25m of enriched.track_points
-- look_back: 24h of usage.legs
-- look_back: 24h of enriched.movements
-- uses: usage/steps/sighted_flights
-- uses: usage/steps/routed_flights
-- uses: usage/steps/listed_airlines
--
-- column: as_of timestamp: The time that the row is for: the lake's newest sighting, or its newest position
-- column: flight_id text: The provider's id for the flight; from positions, its address and callsign
-- column: last_seen timestamp: The flight's latest sighting or position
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
-- column: departure_time timestamp: Actual, else estimated, else scheduled departure; from positions, the take-off if it was seen
-- column: arrival_time timestamp: Estimated, else scheduled arrival; NULL from positions
-- column: duration_minutes double (min): From departure to arrival; NULL unless that is above zero. From positions, the time since take-off
-- column: route_source text: sighting; observed if the origin is that of a take-off that was seen; listed if both airports are from the callsign's listed route; NULL without an airport
-- column: no_route_reason text: From positions, why it has no destination: no standing data, no listed route, a listed route that does not fit, or a listed airport without a position

with operators as (
    select
        airline_icao,
        commonest(address_country) as usual_country,
        can_be_fleet_of(airline.continent, address_continent)
            or bool_or(airline.country in (origin_country, destination_country) and no_route_reason is null) as is_as_listed,
        any_value(airline.name) as name,
        any_value(airline.country) as country
    from routed_flights
    left join listed_airlines as airline on airline.icao = airline_icao
    group by airline_icao
),

flights as (
    from sighted_flights
    union all by name
    select
        flight.*,
        if(is_as_listed, operator.name, null) as airline_name,
        coalesce(if(is_as_listed, operator.country, null), usual_country) as airline_country
    from routed_flights as flight
    join operators as operator using (airline_icao)
)

select
    $range_start as as_of,
    flights.* replace (coalesce(aircraft_type.manufacturer, flights.manufacturer) as manufacturer)
from flights
left join reference.aircraft_types as aircraft_type using (aircraft_code)
