-- An airport on the map, with its runways: the large and medium ones around the traffic, and any with a movement.
-- The busiest come first, and so are the first to be named.

with traffic as (
    select min(latitude) - 2 as south, max(latitude) + 2 as north, min(longitude) - 3 as west, max(longitude) + 3 as east
    from enriched.track_points
),

busy as (
    select airport_icao as code, sum(takeoffs + landings) as movements
    from usage.airport_hours
    group by code
),

fields as (
    select
        airport_icao as code,
        min(airport_size) as size,
        avg(latitude) as middle_latitude,
        min(longitude) as any_longitude,
        list({
            name: runway,
            latitude: round(latitude, 5),
            longitude: round(longitude, 5),
            heading: round(heading, 1),
            metres: round(length_m)
        } order by runway) filter (runway is not null and heading is not null and length_m is not null) as runways
    from reference.runways
    group by code
),

placed as (
    select
        * exclude (latitude, longitude),
        coalesce(latitude, middle_latitude) as latitude,
        coalesce(longitude, any_longitude) as longitude
    from fields
    full join known_airports using (code)
)

select
    code,
    iata,
    name,
    round(latitude, 4) as latitude,
    round(longitude, 4) as longitude,
    size is not distinct from 'large' and movements is not null as "isMajor",
    coalesce(movements >= greatest(1, max(movements) over () / 10), false) as "isBusy",
    coalesce(runways, []) as runways
from placed
left join busy using (code)
cross join traffic
where longitude is not null and (
    movements is not null
    or (size in ('large', 'medium') and latitude between south and north and longitude between west and east)
)
order by movements desc nulls last, size, code
