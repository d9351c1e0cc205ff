-- An airframe, as the latest ingested record of its address describes it.
-- An address passes from one airframe to another, so the fields of two records must not be mixed. One record wins
-- here, which also spares every run a choice among 600,000.
--
-- path: formatted/reference/aircraft
-- key: icao24
-- prefer: as_of desc
-- tie_break: list_count([registration, aircraft_type, model, manufacturer, operator, operator_icao]) desc
--
-- columns: icao24 from formatted.flights
-- column: registration text: Registration, such as F-GKXA
-- column: aircraft_type text: ICAO type designator, such as B738
-- column: model text: Model, such as 737-824
-- column: manufacturer text: Its maker
-- column: operator text: Who flies it
-- column: operator_icao text: The operator's ICAO code
-- column: owner text: Its registered owner
-- column: as_of timestamp: When the record last changed, or else the --at of its file. The latest wins
-- columns: extracted_at from formatted.flights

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
