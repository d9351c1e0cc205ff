-- A version of a flight (SCD type 2).
-- A version is a run of sightings with the same airline, aircraft, route, status and arrival time. A row depends
-- only on sightings within reach of its start, so it is the same in any range. New sightings rewrite the two days
-- before them, which should be a few files.
--
-- time: valid_from
-- unique: flight_id, valid_from
-- check: valid_to is null or valid_to >= valid_from
-- checked: by verify
-- partition: day
-- rows_from: formatted.routes
-- look_back: 48h
-- look_ahead: 48h
--
-- columns: flight_id from formatted.routes
-- column: valid_from timestamp: The first sighting of this version
-- column: valid_to timestamp: The first sighting of the next version; NULL for the current one
-- column: is_current boolean: It is the flight's latest version
-- column: last_seen timestamp: The last sighting of this version
-- column: sightings integer: How often this version was seen
-- columns: callsign, flight_number, airline_icao, airline_iata, airline_name, icao24 from formatted.routes
-- columns: registration, aircraft_code, aircraft_model, origin_iata, origin_icao from formatted.routes
-- columns: origin_latitude, origin_longitude, destination_iata, destination_icao from formatted.routes
-- columns: destination_latitude, destination_longitude, diverted_from, distance_km, status from formatted.routes
-- columns: flight_state, scheduled_departure, estimated_departure, actual_departure from formatted.routes
-- columns: scheduled_arrival, estimated_arrival, actual_arrival from formatted.routes

with sightings as (
    select
        *,
        epoch_ms(sighting_time) as seen_ms,
        $look_back as reach_ms,
        -- Names and second codes count only where the first is missing: sources differ in which they give.
        row(
            coalesce(airline_icao, airline_iata, airline_name),
            coalesce(aircraft_code, aircraft_model), registration,
            coalesce(origin_iata, origin_icao), coalesce(destination_iata, destination_icao),
            status, flight_state, coalesce(actual_arrival, estimated_arrival, scheduled_arrival)
        ) as tracked
    from formatted.routes
    where flight_id in (
        select flight_id from formatted.routes where sighting_time >= $range_start and sighting_time < $range_end
    )
),

changes as (
    select
        flight_id,
        seen_ms,
        reach_ms,
        coalesce(seen_ms - lag(seen_ms) over flight > reach_ms, true)
            or tracked is distinct from lag(tracked) over flight as starts_version,
        seen_ms - max(if(flight_state in ('airborne', 'landed'), seen_ms, null)) over flight <= reach_ms
            as has_flown
    from sightings
    window flight as (partition by flight_id order by seen_ms rows unbounded preceding)
),

placed as (
    select
        *,
        max(if(starts_version, seen_ms, null)) over flight as from_ms,
        min(if(starts_version, seen_ms, null)) over later as to_ms
    from changes
    window
        flight as (partition by flight_id order by seen_ms rows unbounded preceding),
        later as (partition by flight_id order by seen_ms rows between 1 following and unbounded following)
),

versions as (
    select
        flight_id,
        from_ms,
        min(to_ms) filter (to_ms - from_ms <= reach_ms) as to_ms,
        max(seen_ms) as last_ms,
        count(*) as sightings,
        bool_or(has_flown) filter (starts_version) as has_flown
    from placed
    where seen_ms - from_ms <= reach_ms
    group by flight_id, from_ms
)

select
    from_epoch_ms(from_ms) as valid_from,
    from_epoch_ms(to_ms) as valid_to,
    to_ms is null as is_current,
    from_epoch_ms(last_ms) as last_seen,
    versions.sightings,
    opening.* replace (if(flight_state = 'on_ground' and has_flown, 'landed', flight_state) as flight_state)
from formatted.routes as opening
join versions on opening.flight_id = versions.flight_id and epoch_ms(opening.sighting_time) = from_ms
