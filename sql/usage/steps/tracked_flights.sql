-- An aircraft with an airline's callsign that is airborne in the newest positions, with its take-off if that was seen.
--
-- let: newest_span = 5m
-- let: newest_age = 20m: they may be this old, so that a time between two slow polls has an answer

with newest as (
    select max(epoch_ms(observation_time)) as newest_ms
    from enriched.track_points
    where epoch_ms($range_start) - epoch_ms(observation_time) between 0 and $newest_age
        and ($routes_source = 'positions' or ($routes_source = 'auto' and not exists (from formatted.routes)))
),

latest as (
    select
        icao24,
        arg_max(callsign, observation_time) as callsign,
        max(observation_time) as last_seen,
        unnest(arg_max(struct_pack(position_time, latitude, longitude, true_track, vertical_rate, velocity, on_ground), observation_time))
    from enriched.track_points, newest
    where newest_ms - epoch_ms(observation_time) between 0 and $newest_span - 1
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
    where newest_ms - epoch_ms(observation_time) between 0 and $newest_span - 1
    group by icao24
),

airborne as (
    select *, airline_code(callsign) as airline_icao
    from latest
    -- A ground flag can be missing or wrong, but no airliner flies this slowly; a helicopter that does says that it is airborne.
    where airline_icao is not null and is_airborne(on_ground) and (on_ground is not null or coalesce(is_fast_enough_to_fly(velocity), true))
),

latest_legs as (
    select
        icao24,
        leg.landing_time between position_time - interval 2 minutes and $range_start as has_landed,
        -- Legs may be some minutes behind the positions, so this one can be that of the aircraft's flight before.
        coalesce(leg.callsign = flight.callsign, true) and coalesce(leg.landing_time >= position_time, true) as is_this_flight,
        origin_icao,
        takeoff_time
    from airborne as flight
    join usage.legs as leg using (icao24)
    where position_time between leg.first_seen and leg.last_seen + interval 20 minutes
    qualify row_number() over (partition by icao24 order by leg.first_seen desc) = 1
),

takeoffs as (
    select icao24, origin_icao as takeoff_icao, takeoff_time, bool_or(confidence = 'low') as is_takeoff_guessed
    from latest_legs
    join enriched.movements using (icao24)
    where is_this_flight and movement_time = takeoff_time and takeoff_time <= $range_start
    group by all
)

select
    icao24 || '-' || callsign as flight_id,
    'airborne' as flight_state,
    icao24, callsign, airline_icao, last_seen, latitude, longitude, true_track, vertical_rate,
    coalesce(described.registration, airframe.registration) as registration,
    coalesce(described.aircraft_type, airframe.aircraft_type) as aircraft_code,
    airframe.manufacturer,
    coalesce(known.country, described.country) as address_country,
    known.continent as address_continent,
    takeoff_icao,
    is_takeoff_guessed,
    takeoff_time as departure_time,
    -- A take-off's time is an estimate, so the first minute measures nothing.
    if(last_seen >= takeoff_time + interval 1 minute, (epoch_ms(last_seen) - epoch_ms(takeoff_time)) / 60000, null)
        as duration_minutes
from airborne
anti join (from latest_legs where has_landed) using (icao24)
left join takeoffs using (icao24)
left join described using (icao24)
left join reference.aircraft as airframe using (icao24)
left join reference.country_names as known on known.spelling = lower(described.country)
