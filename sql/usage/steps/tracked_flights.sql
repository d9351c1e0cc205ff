-- An aircraft with an airline's callsign that is airborne in the newest 5 minutes of positions, with its take-off if that was seen.
-- The newest positions may be up to 20 minutes old, so that a time between two slow polls has an answer.

with newest as (
    select max(epoch_ms(observation_time)) as newest_ms
    from enriched.track_points
    where epoch_ms($range_start) - epoch_ms(observation_time) between 0 and minutes_in_ms(20)
        and ($routes_source = 'positions' or ($routes_source = 'auto' and not exists (from formatted.routes)))
),

latest as (
    select
        icao24,
        arg_max(callsign, observation_time) as callsign,
        max(observation_time) as last_seen,
        unnest(arg_max(struct_pack(position_time, latitude, longitude, true_track, vertical_rate, velocity, on_ground), observation_time))
    from enriched.track_points, newest
    where newest_ms - epoch_ms(observation_time) between 0 and minutes_in_ms(5) - 1
    group by icao24
),

-- Not every row of a feed says these.
described as (
    select
        icao24,
        arg_max(registration, observation_time) as registration,
        arg_max(aircraft_type, observation_time) as aircraft_type,
        arg_max(origin_country, observation_time) as country
    from formatted.flights, newest
    where newest_ms - epoch_ms(observation_time) between 0 and minutes_in_ms(5) - 1
    group by icao24
),

airborne as (
    select *, airline_code(callsign) as airline_icao
    from latest
    -- A ground flag can be missing or wrong, but no airliner flies this slowly; a helicopter that does says that it is airborne.
    where airline_icao is not null and is_airborne(on_ground) and (on_ground is not null or coalesce(velocity >= 25, true))
),

-- Legs may be some minutes behind the positions, so the aircraft's latest leg can be that of its flight before.
with_legs as (
    select
        flight.*,
        leg.landing_time >= flight.position_time - interval 2 minutes and leg.landing_time <= $range_start as has_landed,
        if(
            coalesce(leg.callsign = flight.callsign, true)
                and coalesce(leg.landing_time >= flight.position_time, true)
                and epoch_ms(flight.position_time) - epoch_ms(leg.last_seen) <= minutes_in_ms(20)
                and leg.takeoff_time <= flight.last_seen,
            {airport: leg.origin_icao, time: leg.takeoff_time},
            null
        ) as takeoff
    from airborne as flight
    asof left join usage.legs as leg on leg.icao24 = flight.icao24 and flight.position_time >= leg.first_seen
)

select
    icao24 || '-' || callsign as flight_id,
    'airborne' as flight_state,
    icao24, callsign, airline_icao, last_seen, latitude, longitude, true_track, vertical_rate,
    coalesce(described.registration, airframe.registration) as registration,
    coalesce(described.aircraft_type, airframe.aircraft_type) as aircraft_code,
    airframe.manufacturer,
    coalesce(known.country, described.country) as address_country,
    takeoff.airport as takeoff_icao,
    takeoff.time as departure_time,
    nullif(epoch_ms(last_seen) - epoch_ms(departure_time), 0) / 60000 as duration_minutes
from with_legs
left join described using (icao24)
left join reference.aircraft as airframe using (icao24)
left join reference.country_names as known on known.spelling = lower(described.country)
where has_landed is not true
