-- A take-off: a flight's first position follows one on the ground; or it follows none, and is climbing away from an airport.
-- uses: enriched/steps/ground_ends
-- uses: enriched/steps/coverage

with fits as (
    select
        *,
        -- How far it is beyond the place where most aircraft leave the ground.
        along_m + displaced_m - least(0.6 * length_m, 1800) as flown_m,
        -- A departure is not guided, so the wind takes it off the centreline sooner than an approach.
        coalesce(along_m + displaced_m >= 0 and distance_m <= 12000 and across_m <= 150 + 0.06 * distance_m and angle <= 20, false)
            as is_departing,
        -- It leaves the ground at about 75 m/s.
        (ms - 1000 * if(is_departing, flown_m, 1.2 * distance_m + 1000) / least(speed, (speed + 75) / 2))::bigint as lift_ms
    from runway_fits
    where not is_ground and (before_ms is null or is_after_ground)
),

observed as (
    select flight.icao24, flight.ms, ground.airport_icao
    from low_tracks as flight
    join ground_ends as ground on ground.icao24 = flight.icao24 and ground.ms = flight.before_ms
    where not flight.is_ground
),

-- Climbs are between 3% and 25% steep, and seldom turn back towards the airport.
climbing as (
    select icao24, ms, airport_icao, lift_ms, latitude, longitude, north_m, east_m, is_departing and distance_m <= 5000 as is_certain
    from fits
    where before_ms is null and is_long_enough and (is_climbing or (is_departing and distance_m <= 100 and climbs_later))
        and height_m between 0.03 * distance_m - 300 and 0.25 * distance_m + 500
        and (is_departing or (
            speed >= 65 and airport_size != 'small' and distance_m <= 20000 and (off_course >= 100 or distance_m <= 5000)
        ))
    qualify row_number() over (
        partition by icao24, ms
        order by
            -- An airliner climbs about 1 m in 9.
            abs(ln(greatest(height_m, 100) / (0.11 * distance_m + 150)))
            + if(is_departing, 0, 0.5)
            -- Jets leave the larger airport, and the longer runway.
            + if(speed < 65, 0, case airport_size when 'large' then 0 when 'medium' then 0.7 else 1.5 end - ln(coalesce(length_m, 1500) / 1500)),
            airport_icao, runway
    ) = 1
),

-- Further out, it must be that the feed was listening before the take-off, in an area that takes in the airport.
appeared as (
    select icao24, climbing.ms, airport_icao
    from climbing
    join coverage on coverage.ms between climbing.ms - minutes_in_ms(15) and climbing.ms + minutes_in_ms(5)
    group by icao24, climbing.ms, airport_icao, lift_ms, latitude, longitude, north_m, east_m, is_certain
    having is_certain or (
        min(coverage.ms) <= lift_ms
        and is_in_area(latitude, longitude, north_m, east_m, min(south), max(north), min(west), max(east))
    )
),

departures as (
    select *, true as is_observed from observed
    union all
    select *, false from appeared
),

runways as (
    select
        icao24,
        ms,
        airport_icao,
        if(is_clearly_nearest(min(misfit_m, 2) filter (is_departing), 3 * min(distance_m)), arg_min(runway, misfit_m) filter (is_departing), null) as runway,
        arg_min(heading, misfit_m) filter (is_departing) as heading,
        coalesce(arg_min(lift_ms, misfit_m) filter (is_departing), max(lift_ms)) as lift_ms,
        min(distance_m) as distance_m
    from fits
    semi join departures using (icao24, ms, airport_icao)
    group by icao24, ms, airport_icao
),

-- On a runway and facing along it, just before it flew.
rolling as (
    select icao24, ms as before_ms, airport_icao, arg_min(runway, across_m) as runway, arg_min(heading, across_m) as heading
    from runway_fits
    where is_ground and is_rolling_on_runway(if(after_ms - ms <= 90000, 99, speed), angle, distance_m)
    group by icao24, ms, airport_icao
)

select
    icao24,
    flight.callsign,
    departures.airport_icao,
    coalesce(rolling.runway, runways.runway) as runway,
    coalesce(rolling.heading, runways.heading) as heading,
    is_observed,
    ms as airborne_ms,
    -- It can still be rolling at that position, unless it is already on its way down.
    least(ms + if(is_before_ground or flight.climb < 0, 0, minutes_in_ms(1)), greatest(coalesce(lift_ms, before_ms), before_ms, ms - minutes_in_ms(15))) as time_ms,
    distance_m
from low_tracks as flight
join departures using (icao24, ms)
left join runways using (icao24, ms, airport_icao)
left join rolling using (icao24, before_ms, airport_icao)
