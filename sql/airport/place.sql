-- The airport $airport. An airfield that has no zone of its own takes the nearest airport's.

with placed as (
    select
        $airport as icao, iata, name, timezone,
        coalesce(centre.latitude, listed.latitude) as latitude,
        coalesce(centre.longitude, listed.longitude) as longitude
    from (from work.airport_centres where airport_icao = $airport) as centre
    full join (from reference.airports where icao = $airport order by iata limit 1) as listed on true
)

select * replace (coalesce(timezone, (
    select arg_min(other.timezone, distance_km(other.latitude, other.longitude, placed.latitude, placed.longitude))
    from reference.airports as other
)) as timezone)
from placed
