-- A landing: a flight's last position is followed by one on the ground; or it is about to land, and is followed by none.
-- uses: enriched/steps/ground_ends
-- uses: enriched/steps/coverage

with fits as (
    select
        *,
        coalesce(
            is_lined_up and along_m between -25000 and length_m
            and coalesce(abs(above_slope_m) <= 330 + 0.01 * distance_m, along_m > -3000),
            false
        ) as is_on_approach,
        -- It slows to about 70 m/s, and one that is not lined up has some way round to go.
        (ms + 1000 * if(is_on_approach, 300 - along_m, 1.3 * distance_m) / least(speed, (speed + 70) / 2))::bigint as touch_ms
    from runway_fits
    -- A track can end in a few wild positions, so those just before them count too.
    where not is_ground and (after_ms is null or is_before_ground or (is_near_end and distance_m <= 1000 and not climbs_later))
),

observed as (
    select flight.icao24, flight.ms, ground.airport_icao
    from low_tracks as flight
    join ground_ends as ground on ground.icao24 = flight.icao24 and ground.ms = flight.after_ms
    where not flight.is_ground
),

approaching as (
    select icao24, ms, airport_icao, touch_ms, latitude, longitude, north_m, east_m, distance_m <= 300 as is_certain
    from fits
    anti join observed using (icao24, ms)
    where is_long_enough and is_slow_enough and not has_not_come_down and if(
        is_on_approach,
        coalesce(is_descending or (is_not_climbing and distance_m <= 3000), distance_m <= 3000),
        -- An airliner that is this low has no other place to go, though it is not lined up.
        speed >= 55 and airport_size != 'small' and height_m <= 450 + 0.05 * distance_m
        and if(distance_m <= 1000, is_not_climbing and height_m <= 330, climb < -1.5 and distance_m <= 12000)
    )
    qualify row_number() over (
        partition by icao24, ms
        order by is_on_approach desc, airport_size = 'small' and speed >= 55,
            if(is_on_approach, across_m / (250 + 0.02 * distance_m) + abs(above_slope_m) / 330, distance_m / if(airport_size = 'large', 2, 1)),
            airport_icao, runway
    ) = 1
),

-- Short of the runway, silence is evidence only if the feed went on until after the touchdown, and its area takes in the airport.
vanished as (
    select icao24, approaching.ms, airport_icao
    from approaching
    join coverage on coverage.ms between approaching.ms - minutes_in_ms(1) and approaching.ms + minutes_in_ms(15)
    group by icao24, approaching.ms, airport_icao, touch_ms, latitude, longitude, north_m, east_m, is_certain
    having is_certain or (
        max(coverage.ms) >= greatest(touch_ms, approaching.ms + minutes_in_ms(1))
        and is_in_area(latitude, longitude, north_m, east_m, min(south), max(north), min(west), max(east))
    )
),

arrivals as (
    from (select *, true as is_observed from observed union all select *, false from vanished)
    qualify coalesce(lead(ms) over (partition by icao24 order by ms) - ms > minutes_in_ms(2), true)
),

-- Of parallel runways, it must be clearly nearer to one.
runways as (
    select
        icao24,
        ms,
        airport_icao,
        if(is_clearly_nearest(min(misfit_m, 2) filter (is_on_approach), min(distance_m)), arg_min(runway, misfit_m) filter (is_on_approach), null) as runway,
        arg_min(heading, misfit_m) filter (is_on_approach) as heading,
        coalesce(arg_min(touch_ms, misfit_m) filter (is_on_approach), min(touch_ms)) as touch_ms,
        min(distance_m) as distance_m
    from fits
    semi join arrivals using (icao24, ms, airport_icao)
    group by icao24, ms, airport_icao
),

rolling as (
    select icao24, ms as after_ms, airport_icao, arg_min(runway, across_m) as runway, arg_min(heading, across_m) as heading
    from runway_fits
    where is_ground and is_rolling_on_runway(speed, angle, distance_m)
    group by icao24, ms, airport_icao
)

select
    icao24,
    flight.callsign,
    arrivals.airport_icao,
    coalesce(rolling.runway, runways.runway) as runway,
    coalesce(rolling.heading, runways.heading) as heading,
    is_observed,
    ms as airborne_ms,
    -- A flight with one position takes off before it, and lands after it.
    greatest(ms + if(is_after_ground or flight.climb > 0, 1000, -minutes_in_ms(1)), least(coalesce(touch_ms, after_ms), after_ms, ms + minutes_in_ms(15))) as time_ms,
    distance_m
from low_tracks as flight
join arrivals using (icao24, ms)
left join runways using (icao24, ms, airport_icao)
left join rolling using (icao24, after_ms, airport_icao)
