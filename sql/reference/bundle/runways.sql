-- The bundled runways. `runway_updates` is the query of that name, over the runways that build.sql has laid out.

create table runways as
with ends as (
    select * exclude (is_closed, as_of) from runway_updates
),

unlocated as (
    select
        icao as airport_icao,
        round(latitude, 6) as latitude,
        round(longitude, 6) as longitude,
        round(feet_to_metres(elevation_ft), 1) as elevation_m,
        (select round(feet_to_metres(max(length_ft))) from exported('runways') where airport_id = fields.id) as length_m,
        kind as airport_size
    from fields
    where (kind in ('large', 'medium') or kind = 'small' and iata is not null)
        and icao not in (select airport_icao from ends)
)

select distinct on (airport_icao, runway) *
from (from ends union all by name from unlocated)
order by airport_icao, runway, length_m desc, latitude;
