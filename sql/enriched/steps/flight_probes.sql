-- The probes in the air. One that only leads to or from an airport's ground is known to be at that airport.
-- uses: enriched/steps/observed_ends

select probes.*, if(may_land::integer + may_take_off::integer = ends and not may_go_around, airport_icao, null) as at_airport
from probes
left join (
    select icao24, ms, count(*) as ends, min(airport_icao) as airport_icao
    from observed_ends
    group by icao24, ms
    having min(airport_icao) = max(airport_icao)
) using (icao24, ms)
where not is_ground
