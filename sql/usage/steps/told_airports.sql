-- An airport as a sentence names it.

select
    icao as airport_icao,
    min(regexp_replace(name, '( International| Regional| Municipal)? (Airport|Airfield)$', '')) || ' (' || icao || ')' as title,
    min(latitude) as latitude,
    min(longitude) as longitude
from reference.airports
where icao is not null
group by icao
