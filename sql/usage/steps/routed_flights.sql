-- A tracked flight with its airports: the take-off that was seen, and the leg of its callsign's listed route that it is on.
-- uses: usage/steps/airports_by_code
-- uses: usage/steps/tracked_flights

with airports as (
    select code, icao, iata, name, country, continent, latitude, longitude from airports_by_code
    union all by name
    from reference.route_airports anti join airports_by_code using (code)
),

listed as (
    select flight_id, string_split(route.airports, '-') as stops
    from tracked_flights as flight
    join reference.callsign_routes as route on route.callsign = route_callsign(flight.callsign)
),

legs as (
    select flight_id, unnest(stops[:-2]) as from_code, unnest(stops[2:]) as to_code from listed
),

measured as (
    select
        flight_id,
        from_code,
        to_code,
        takeoff_icao,
        origin.icao as from_icao,
        distance_km(origin.latitude, origin.longitude, destination.latitude, destination.longitude) as leg_km,
        distance_km(origin.latitude, origin.longitude, flight.latitude, flight.longitude) as flown_km,
        distance_km(flight.latitude, flight.longitude, destination.latitude, destination.longitude) as left_km,
        flown_km + left_km - leg_km as detour_km,
        abs(turn_between(true_track, bearing(flight.latitude, flight.longitude, destination.latitude, destination.longitude)))
            as off_course,
        -- Near an airport an aircraft may head anywhere. There it climbs after its origin, and descends to its destination.
        least(flown_km, left_km) < 150 as is_near_airport,
        is_near_airport and if(flown_km < left_km, vertical_rate < -2, vertical_rate > 2) is true as is_wrong_way_up
    from legs
    join tracked_flights as flight using (flight_id)
    left join airports as origin on origin.code = from_code
    left join airports as destination on destination.code = to_code
),

chosen as (
    select flight_id, from_code, to_code, leg_km
    from measured
    where leg_km > 0
        and detour_km <= greatest(200, 0.2 * leg_km)
        and coalesce(takeoff_icao = from_icao, takeoff_icao is null)
        and (is_near_airport or coalesce(off_course <= 110, true))
    -- A degree off course weighs as much as 2 km of detour.
    qualify row_number() over (
        partition by flight_id order by is_wrong_way_up, detour_km + 2 * coalesce(off_course, 0), from_code, to_code
    ) = 1
)

select
    flight.*,
    origin.iata as origin_iata,
    coalesce(takeoff_icao, origin.icao) as origin_icao,
    origin.name as origin_name,
    origin.country as origin_country,
    origin.continent as origin_continent,
    destination.iata as destination_iata,
    destination.icao as destination_icao,
    destination.name as destination_name,
    destination.country as destination_country,
    destination.continent as destination_continent,
    leg_km as distance_km,
    case when takeoff_icao is not null then 'observed' when from_code is not null then 'listed' end as route_source,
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
