-- A take-off or a landing. Either the aircraft was seen on the ground next to its flight, or its track begins or ends as one would.
-- Of each fit, `is_aligned` says that it is in line with the runway, `runway_ms` when it would be there, and `is_likely` that this
-- is evidence by itself. The best fit has the lowest `tier`, and then the least `doubt`.
-- uses: enriched/steps/takeoffs
-- uses: enriched/steps/landings
-- uses: enriched/steps/heard_areas
--
-- let: area_after = 5m: the feed's area around a take-off is judged until this long after it
-- let: neighbour_km = 20: an airline's jet that is not seen at a smaller airport, and is high for it, has left the large one this near
-- let: departure_spread = 3: departures stray this many times as far as approaches, so parallels are harder to tell apart

with fits as (
    select icao24, ms, kind, airport_icao, runway, heading, latitude, longitude, north_m, east_m, distance_m, misfit_m,
        is_aligned, runway_ms, is_likely, is_certain, may_be_from_neighbour, tier, doubt
    from (from takeoffs union all by name from landings)
),

best_fits as (
    from fits
    anti join observed_ends using (icao24, ms, kind)
    where is_likely
    qualify row_number() over (partition by icao24, ms, kind order by tier, doubt, airport_icao, runway) = 1
),

neighbours as (
    select smaller.airport_icao, arg_min(large.airport_icao, (distance_km(smaller.latitude, smaller.longitude, large.latitude, large.longitude), large.airport_icao)) as large_icao
    from (select distinct airport_icao from best_fits where may_be_from_neighbour)
    join runway_cells as smaller using (airport_icao)
    join runway_cells as large on large.airport_size = 'large' and large.latitude between smaller.latitude - km_to_degrees($neighbour_km) and smaller.latitude + km_to_degrees($neighbour_km)
    where distance_km(smaller.latitude, smaller.longitude, large.latitude, large.longitude) <= $neighbour_km
    group by all
),

likeliest as (
    select
        * replace (coalesce(if(may_be_from_neighbour, large_icao, null), airport_icao) as airport_icao),
        ms - if(kind = 'landing', $leeway, $longest_gap) as from_ms,
        ms + if(kind = 'landing', $longest_gap, $area_after) as to_ms
    from best_fits
    -- One position next to an airport's ground is no round trip. That ground is heard, so it would be seen there on the other side too.
    anti join observed_ends using (icao24, ms, airport_icao)
    left join neighbours using (airport_icao)
),

-- Away from the runway, silence is evidence only if the feed was listening then, in an area that takes in the airport.
inferred as (
    select icao24, likeliest.ms, kind, airport_icao, runway_ms as likely_ms
    from likeliest
    join heard_areas as heard on heard.ms between from_ms and to_ms
    group by icao24, likeliest.ms, kind, airport_icao, runway_ms, latitude, longitude, north_m, east_m, is_certain
    having is_certain or (
        if(kind = 'landing', max(heard.ms) >= greatest(runway_ms, likeliest.ms + $leeway), min(heard.ms) <= runway_ms)
        and is_in_area(latitude, longitude, north_m, east_m, min(south), max(north), min(west), max(east))
    )
),

-- Of landings in quick succession, the last counts.
movements as (
    from (select *, true as is_observed from observed_ends union all by name select *, false as is_observed from inferred)
    qualify kind = 'takeoff' or coalesce(lead(ms) over (partition by icao24, kind order by ms) - ms > $shortest_state, true)
),

-- Of parallel runways, it must be clearly nearer to one.
runways as (
    select
        icao24,
        ms,
        kind,
        if(
            is_clearly_nearest(min(misfit_m, 2) filter (is_aligned), if(kind = 'landing', 1, $departure_spread) * min(distance_m)),
            arg_min(runway, misfit_m) filter (is_aligned),
            null
        ) as runway,
        arg_min(heading, misfit_m) filter (is_aligned) as heading,
        coalesce(arg_min(runway_ms, misfit_m) filter (is_aligned), if(kind = 'landing', min(runway_ms), max(runway_ms))) as runway_ms,
        min(distance_m) as distance_m
    from fits
    semi join movements using (icao24, ms, kind, airport_icao)
    group by icao24, ms, kind
)

select
    kind,
    icao24,
    callsign,
    airport_icao,
    coalesce(under.runway, runways.runway) as runway,
    coalesce(under.heading, runways.heading) as heading,
    is_observed,
    ms as airborne_ms,
    -- One position between two on the ground is part of a circuit, which it has flown if it descends, and else has yet to fly.
    if(is_after_ground and is_before_ground and (kind = 'takeoff') = (climb < 0 is true), least($shortest_state, abs(ground_ms - ms)), null)
        as circuit_ms,
    -- It can be rolling at that position. But a flight with one position takes off before it, and lands after it.
    if(
        kind = 'landing',
        greatest(ms + coalesce(circuit_ms, if(is_after_ground or climb > 0, 1000, -$leeway)), least(runway_ms, ground_ms, ms + $longest_gap)),
        least(ms - coalesce(circuit_ms, if(is_before_ground or climb < 0, 0, -$leeway)), greatest(coalesce(runway_ms, likely_ms), ground_ms, ms - $longest_gap))
    ) as time_ms,
    distance_m
from flight_ends
join movements using (icao24, ms, kind)
left join runways using (icao24, ms, kind)
