-- The bundled runways. `runway_updates` is the query of that name, over the runways that build.sql has laid out.

create table runways as
with ends as (
    select * exclude (is_closed, as_of, is_swapped)
    from runway_updates
    -- No compass is this far off, so either the name or the place is wrong.
    where coalesce(degrees_off_name(runway, heading, latitude), 0) <= 60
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

-- The build fails if the two packages give one airport two codes, unless they give one of those to two airports.
select error('The runways of ' || string_agg(distinct airports.icao, ', ') || ' are listed under another code.')
from airports
join airfields as field on field.latitude between airports.latitude - 0.001 and airports.latitude + 0.001
    and distance_km(field.latitude, field.longitude, airports.latitude, airports.longitude) < 0.05
where field.icao in (select airport_icao from runways) and field.icao not in (select icao from airports)
    and airports.icao not in (select icao from airfields where kind in ('large', 'medium', 'small'))
having count(*) > 0;
