-- An aircraft that is on your watchlist, is military, or passes low over your home, once for each pass.
--
-- With webhook.url set, each new row is posted there. Add types, registrations or addresses to watchlist.csv.
--
-- time: seen_at
-- look_back: 35m
-- unique: icao24, reason, seen_at
-- alert: normal
-- column: reason: listed, military or low pass

with home as (
    select
        -- Where you are.
        $home_latitude as latitude,
        $home_longitude as longitude,
        -- A low pass comes this near, below this altitude. That counts from sea level, so add your own.
        2 as pass_km,
        3000 as pass_ft,
        -- Listed and military aircraft count from this near.
        400 as range_km
),

heard as (
    select observation_time as seen_at, icao24, callsign, registration, aircraft_type, is_military, velocity,
        flights.latitude, flights.longitude, metres_to_feet(baro_altitude) as feet
    from formatted.flights, home
    where is_airborne(on_ground, velocity) and is_aircraft(category)
        and coalesce(distance_km(flights.latitude, flights.longitude, home.latitude, home.longitude), 0) <= range_km
),

-- Where the feed gives no type, a database from "skysafe ingest aircraft" can.
aircraft as (
    select heard.* replace (
        coalesce(heard.registration, known.registration) as registration,
        coalesce(heard.aircraft_type, known.aircraft_type) as aircraft_type
    )
    from heard
    left join formatted.aircraft as known using (icao24)
),

listed as (
    select icao24, seen_at, min(note) as note
    from (
        select aircraft.icao24, seen_at, note from aircraft join custom.watchlist on upper(watchlist.aircraft_type) = aircraft.aircraft_type
        union all
        select aircraft.icao24, seen_at, note from aircraft join custom.watchlist on name_letters(watchlist.registration) = name_letters(aircraft.registration)
        union all
        select aircraft.icao24, seen_at, note from aircraft join custom.watchlist on lower(watchlist.icao24) = aircraft.icao24
    )
    group by all
),

-- The way that an aircraft has come since the poll before: its nearest point is seldom at either end.
steps as (
    select *, lag(struct_pack(seen_at, latitude, longitude, feet)) over (partition by icao24 order by seen_at) as before
    from aircraft
    where latitude is not null and feet is not null
),

passes as (
    select
        steps.*,
        closest_approach_km(start.latitude, start.longitude, steps.latitude, steps.longitude, home.latitude, home.longitude) as km,
        start.feet + (feet - start.feet)
            * closest_share(start.latitude, start.longitude, steps.latitude, steps.longitude, home.latitude, home.longitude) as pass_feet
    from (
        select *, if(
            seen_at - before.seen_at <= interval 5 minutes and not is_position_jump(
                distance_km(before.latitude, before.longitude, latitude, longitude), epoch_ms(seen_at - before.seen_at), velocity
            ),
            before,
            struct_pack(seen_at, latitude, longitude, feet)
        ) as start
        from steps
    ) as steps, home
    where least(feet, start.feet) <= pass_ft and km <= pass_km and pass_feet <= pass_ft
),

sightings as (
    select aircraft.*, 'listed' as reason, 'is on your watchlist' || coalesce(': ' || note, '') as what
    from aircraft join listed using (icao24, seen_at)
    union all by name
    select *, 'military' as reason, 'is military' as what
    from aircraft anti join listed using (icao24, seen_at)
    where is_military
    union all by name
    select *, 'low pass' as reason, format('passed {:.1f} km from home at {:,} ft', km, round(pass_feet, -2)::integer) as what
    from passes
)

select
    seen_at, icao24, callsign, registration, aircraft_type, reason,
    concat_ws(' ', coalesce(callsign, registration, icao24), '(' || aircraft_type || ')', what) as detail
from sightings
-- A pass is new after half an hour without one.
qualify coalesce(seen_at - lag(seen_at) over (partition by icao24, reason order by seen_at) > interval 30 minutes, true)
