-- The airport $airport, with the middle of its runways. An airfield that has no zone of its own takes the nearest airport's.

with field as (
    select avg(latitude) as latitude, avg(longitude) as longitude from reference.runways where airport_icao = $airport
),

listed as (
    from reference.airports where icao = $airport order by iata limit 1
),

placed as (
    select
        listed.* replace (
            $airport as icao,
            coalesce(field.latitude, listed.latitude) as latitude,
            coalesce(field.longitude, listed.longitude) as longitude
        )
    from field
    left join listed on true
)

select * replace (coalesce(timezone, (
    select arg_min(other.timezone, distance_km(other.latitude, other.longitude, placed.latitude, placed.longitude))
    from reference.airports as other
)) as timezone)
from placed
