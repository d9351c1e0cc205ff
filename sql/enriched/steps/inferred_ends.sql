-- An end of a flight that was not seen on an airport's ground, but whose track begins or ends as a take-off or a landing would.
-- uses: enriched/steps/end_fits
-- uses: enriched/steps/heard_areas
--
-- let: area_after = 5m: the feed's area around a take-off is judged until this long after it
-- let: neighbour_km = 20: an airline's jet that is not seen at a smaller airport, and is high for it, has left the large one this near

-- It has stopped away from the airport, as a helicopter does at a hospital under the approach. For an airliner, that place is wrong instead.
with stops_elsewhere as (
    select icao24, flight.ms, kind, airport_icao
    from end_fits
    join flight_ends as flight using (icao24, ms, kind)
    semi join (select icao24, ms as ground_ms from ground_probes where not is_fast_enough_to_fly(speed)) using (icao24, ground_ms)
    anti join (select icao24, ms as ground_ms, airport_icao from ground_fits where distance_m <= $flagged_reach_m) using (icao24, ground_ms, airport_icao)
    where is_likely and airline_code(callsign) is null
),

-- Its flight would be too short. An altimeter dips as the nose lifts, so a take-off roll can look like a touchdown.
-- As an anti join of best_fits, this condition would nearly double the time that all manoeuvres take.
too_near_ground as (
    select icao24, flight.ms, kind
    from flight_ends as flight
    join ground_probes as ground using (icao24)
    where if(kind = 'landing', flight.ms - ground.ms, ground.ms - flight.ms) between 0 and $shortest_state
),

best_fits as (
    from end_fits
    anti join observed_ends using (icao24, ms, kind)
    anti join too_near_ground using (icao24, ms, kind)
    anti join stops_elsewhere using (icao24, ms, kind, airport_icao)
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
)

-- Away from the runway, silence is evidence only if the feed was listening then, in an area that takes in the airport.
select icao24, likeliest.ms, kind, airport_icao, runway_ms as likely_ms
from likeliest
join heard_areas as heard on heard.ms between from_ms and to_ms
group by icao24, likeliest.ms, kind, airport_icao, runway_ms, latitude, longitude, north_m, east_m, is_certain
having is_certain or (
    if(kind = 'landing', max(heard.ms) >= greatest(runway_ms, likeliest.ms + $leeway), min(heard.ms) <= runway_ms)
    and is_in_area(latitude, longitude, north_m, east_m, min(south), max(north), min(west), max(east))
)
