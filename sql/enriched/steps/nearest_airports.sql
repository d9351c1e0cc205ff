-- The nearest airport within reach of each spot where an aircraft is on the ground.
-- uses: enriched/steps/airport_vectors

with spots as (
    select
        *,
        unit_x(latitude, longitude) as x,
        unit_y(latitude, longitude) as y,
        unit_z(latitude) as z,
        -- An airport in reach is in the spot's own band of latitude, or in one of the two beside it.
        floor(latitude / km_to_degrees($tracks_airport_radius_km)) + unnest([-1, 0, 1]) as band
    from (
        select distinct latitude, longitude
        from formatted.flights
        where on_ground and observation_time >= $range_start
    )
),

pairs as (
    select
        spots.latitude,
        spots.longitude,
        norm(spots.x - airports.x, spots.y - airports.y, spots.z - airports.z) as chord,
        {icao: icao, name: name, country: country} as airport
    from spots
    join airport_vectors as airports using (band)
    where chord <= km_to_chord($tracks_airport_radius_km)
)

select latitude, longitude, (min({chord: chord, airport: airport})).airport as nearest
from pairs
group by latitude, longitude
