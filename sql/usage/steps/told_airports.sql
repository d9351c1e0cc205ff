-- An airport as a sentence names it. A whole second name in brackets is the better known one, and other brackets are left out.

select
    icao as airport_icao,
    min(regexp_replace(
        coalesce(nullif(regexp_extract(name, '\((.+ Airport)\)$', 1), ''), regexp_replace(name, ' ?\(.*?\)', '', 'g')),
        '( +(International|Regional|Municipal))? +(Airport|Airfield)$', ''
    )) || ' (' || icao || ')' as title,
    min(latitude) as latitude,
    min(longitude) as longitude
from reference.airports
where icao is not null
group by icao
