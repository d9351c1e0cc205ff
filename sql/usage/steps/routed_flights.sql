-- A tracked flight with its airports: the take-off that was seen, and the leg of its callsign's listed route that it is on.
-- Of a route with stops, that is the leg that it lies nearest to and is heading along. A leg is dropped if
--   the way through the aircraft is longer than the leg by over 20% and over 200 km;
--   the aircraft was seen to take off elsewhere, unless with low confidence and within 60 km of the listed origin;
--   it is heading away from the destination, more than 150 km from both airports; or
--   no take-off was seen, and within 150 km it is descending to the origin or climbing from the destination.
-- uses: usage/steps/airports_by_code
-- uses: usage/steps/tracked_flights

with airports as (
    select code, icao, iata, name, country, continent, latitude, longitude from airports_by_code
    union all by name
    from reference.route_airports anti join airports_by_code using (code)
),

-- Picking first keeps the planner from building a join on all the routes that there are.
routes as materialized (
    from reference.callsign_routes where (callsign in (select route_callsign(callsign) from tracked_flights)) is true
),

listed as (
    select flight_id, string_split(route.airports, '-') as stops
    from tracked_flights as flight
    join routes as route on route.callsign = route_callsign(flight.callsign)
),

legs as (
    select flight_id, unnest(stops[:-2]) as from_code, unnest(stops[2:]) as to_code from listed
),

measured as (
    select
        flight_id,
        from_code,
        to_code,
        -- A climb that was first seen far out is easily put down to the airport next door.
        takeoff_icao is null or takeoff_icao = origin.icao or (
            is_takeoff_guessed and distance_km(takeoff.latitude, takeoff.longitude, origin.latitude, origin.longitude) <= 60
        ) as fits_takeoff,
        distance_km(origin.latitude, origin.longitude, destination.latitude, destination.longitude) as leg_km,
        distance_km(origin.latitude, origin.longitude, flight.latitude, flight.longitude) as flown_km,
        distance_km(flight.latitude, flight.longitude, destination.latitude, destination.longitude) as left_km,
        flown_km + left_km - leg_km as detour_km,
        abs(turn_between(true_track, bearing(flight.latitude, flight.longitude, destination.latitude, destination.longitude)))
            as off_course,
        case
            when least(flown_km, left_km) >= 150 then off_course > 110
            -- Near an airport it may head anywhere. There it climbs from its origin, and descends to its destination.
            when takeoff_icao is null then if(flown_km < left_km, vertical_rate < -2, vertical_rate > 2)
        end as is_reversed
    from legs
    join tracked_flights as flight using (flight_id)
    left join airports as takeoff on takeoff.code = takeoff_icao
    left join airports as origin on origin.code = from_code
    left join airports as destination on destination.code = to_code
),

chosen as (
    select flight_id, from_code, to_code, leg_km
    from measured
    where leg_km > 0
        and detour_km <= greatest(200, 0.2 * leg_km)
        and fits_takeoff
        and is_reversed is not true
    -- A degree off course weighs as much as 2 km of detour.
    qualify row_number() over (
        partition by flight_id order by detour_km + 2 * coalesce(off_course, 0), from_code, to_code
    ) = 1
)

select
    flight.*,
    origin.iata as origin_iata,
    if(from_code is null, takeoff_icao, origin.icao) as origin_icao,
    origin.name as origin_name,
    origin.country as origin_country,
    origin.continent as origin_continent,
    destination.iata as destination_iata,
    destination.icao as destination_icao,
    destination.name as destination_name,
    destination.country as destination_country,
    destination.continent as destination_continent,
    leg_km as distance_km,
    case when takeoff_icao = origin_icao then 'observed' when from_code is not null then 'listed' end as route_source,
    case
        when to_code is not null then null
        when not exists (from reference.callsign_routes) then 'no standing data'
        when flight_id not in (select flight_id from listed) then 'no listed route'
        when flight_id in (select flight_id from measured where leg_km is null) then 'a listed airport without a position'
        else 'a listed route that does not fit'
    end as no_route_reason
from tracked_flights as flight
left join chosen using (flight_id)
left join airports as origin on origin.code = coalesce(from_code, takeoff_icao)
left join airports as destination on destination.code = to_code
