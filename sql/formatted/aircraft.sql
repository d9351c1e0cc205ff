-- An airframe, as the latest ingested record of its address describes it.

with spelt as (
    select * replace (
        -- A spreadsheet drops the leading zeros of an address that has no letters.
        if(regexp_full_match(icao24, '\d{1,5}'), lpad(icao24, 6, '0'), lower(icao24)) as icao24,
        upper(registration) as registration,
        -- ZZZZ is what a flight plan says of a type that has no designator.
        nullif(upper(aircraft_type), 'ZZZZ') as aircraft_type,
        if(regexp_full_match(operator_icao, '[A-Za-z]{3}'), upper(operator_icao), null) as operator_icao
    )
    from staging.aircraft
)

select
    *,
    case
        when icao24 is null then 'no address'
        when not regexp_full_match(icao24, '[0-9a-f]{6}') or icao24 = '000000' then 'not an aircraft address'
    end as reason
from spelt
