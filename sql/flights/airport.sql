-- The ICAO code of the airport that an ICAO or IATA code names. Small airfields are known only by their runways.

select coalesce(alias.icao, named.icao) as icao
from (
    select icao, 1 as place from reference.airports where $airport in (icao, iata) and icao is not null
    union all
    select airport_icao, 2 from reference.runways where airport_icao = $airport
    union all
    select icao, 3 from reference.airport_aliases where code = $airport
) as named
left join reference.airport_aliases as alias on alias.code = named.icao
order by place, icao
limit 1
