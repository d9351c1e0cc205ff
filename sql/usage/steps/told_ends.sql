-- How a leg begins and ends, and what its positions cannot show. An end that was not seen is placed by the airport that it is low over,
-- or else by the nearest large one.
--
-- uses: usage/steps/leg_spans
-- uses: usage/steps/told_airports
-- uses: enriched/steps/large_airports
-- let: crosswind_kt = 10: a lighter one is not worth a word
-- let: tailwind_kt = 5
-- let: highest_ft = 60000: a higher altitude is nearly always garbled, and is not told
-- let: overhead_km = 2
-- let: low_ft = 2000: above the runway
-- let: beside_km = 5: from one of its ends

with ends as (
    select leg_id, icao24, unnest([
        {sequence: 1, kind: if(takeoff_time is null, 'first_seen', 'takeoff'), time: began, seen: first_seen,
            airport_icao: origin_icao, runway: takeoff_runway, confidence: origin_confidence},
        {sequence: 3, kind: if(landing_time is null, 'last_seen', 'landing'), time: ended, seen: last_seen,
            airport_icao: destination_icao, runway: landing_runway, confidence: destination_confidence}
    ], recursive := true)
    from leg_spans
),

-- Retention can remove a movement before its leg, and only the details are then unknown.
on_runways as (
    select
        leg_id, sequence, kind, time, airport_icao,
        concat(
            if(confidence = 'low', 'It probably ', 'It '),
            if(kind = 'takeoff', 'takes off from ', 'lands at '),
            coalesce(title, airport_icao),
            if(kind = 'takeoff', ', runway ', ' on runway ') || runway,
            ', with ' || nullif(concat_ws(
                ' and ',
                if(crosswind_kt >= $crosswind_kt, 'a crosswind of ' || round(crosswind_kt)::integer || ' kt', null),
                if(-headwind_kt >= $tailwind_kt, 'a tailwind of ' || round(-headwind_kt)::integer || ' kt', null)
            ), ''),
            '.',
            if(runway is null and confidence is distinct from 'low', ' Its positions do not tell the runway.', null),
            if(
                confidence = 'low',
                if(kind = 'takeoff', ' It is first', ' It is last') || ' seen in the air '
                    || if(airborne_distance_km < $overhead_km, 'over it.', round(airborne_distance_km)::integer || ' km from there.'),
                null
            )
        ) as text
    from ends
    left join (select icao24, movement_time as time, kind, crosswind_kt, headwind_kt, airborne_distance_km from enriched.movements)
        using (icao24, time, kind)
    left join told_airports using (airport_icao)
    where kind in ('takeoff', 'landing')
),

sightings as (
    select ends.*, arg_min({latitude: latitude, longitude: longitude, feet: metres_to_feet(baro_altitude)}, observation_time) as place
    from ends
    left join enriched.track_points as point on point.icao24 = ends.icao24 and position_time = seen
    where kind in ('first_seen', 'last_seen')
    group by all
),

landmarks as (
    select airport_icao, unit_x(latitude, longitude) as x, unit_y(latitude, longitude) as y, unit_z(latitude) as z
    from told_airports
    semi join large_airports using (airport_icao)
),

nearest as (
    select leg_id, kind, arg_max(airport_icao, here.x * landmark.x + here.y * landmark.y + here.z * landmark.z) as large_icao
    from (
        select leg_id, kind, unit_x(place.latitude, place.longitude) as x, unit_y(place.latitude, place.longitude) as y, unit_z(place.latitude) as z
        from sightings
    ) as here, landmarks as landmark
    group by leg_id, kind
),

below as (
    select leg_id, kind, arg_min(airport_icao, (km, airport_icao)) as below_icao
    from (
        select leg_id, kind, runway.airport_icao, distance_km(latitude, longitude, place.latitude, place.longitude) as km
        from (select *, floor(place.latitude / km_to_degrees($beside_km)) + unnest([-1, 0, 1]) as band from sightings)
        join (from reference.runways semi join told_airports using (airport_icao)) as runway on floor(latitude / km_to_degrees($beside_km)) = band
        where place.feet <= metres_to_feet(elevation_m) + $low_ft
    )
    where km <= $beside_km
    group by leg_id, kind
),

in_the_air as (
    select
        leg_id, sequence, kind, time,
        round(distance_km(latitude, longitude, place.latitude, place.longitude))::integer as km,
        ['north', 'north-east', 'east', 'south-east', 'south', 'south-west', 'west', 'north-west']
            [1 + round(bearing(latitude, longitude, place.latitude, place.longitude) / 45)::integer % 8] as direction,
        concat(
            if(kind = 'first_seen', 'It is first seen', 'It is last seen'),
            coalesce(if(place.feet between 50 and $highest_ft, format(' at {:,} ft', round(place.feet, -2)::integer), null), ' in the air'),
            if(km < $overhead_km, ', over ' || title, format(', {:,} km {} of {}', km, direction, title)),
            if(kind = 'first_seen', '. Its take-off was not seen.', '. No landing was seen.')
        ) as text
    from sightings
    left join nearest using (leg_id, kind)
    left join below using (leg_id, kind)
    left join told_airports on told_airports.airport_icao = coalesce(below_icao, large_icao)
)

from on_runways
union all by name
select * exclude (km, direction) from in_the_air
union all by name
select
    leg_id,
    4 as sequence,
    'unseen' as kind,
    ended as time,
    'It was seen too seldom to rule out '
        || concat_ws(' or ', if(holding_minutes is null, 'a hold', null), if(go_arounds is null, 'a go-around', null)) || '.' as text
from leg_spans
where holding_minutes is null or go_arounds is null
