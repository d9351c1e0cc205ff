-- An entry in the newest edition of Virtual Radar Server's standing data.
-- The reference views choose among these rows. They change weekly, so no table with a history may read them, even through
-- a view: that history would be computed again.
--
-- path: formatted/reference/standing_data
-- kind: newest_file
-- key: kind, code, name, manufacturer, last_address, is_active
-- tie_break: is_military desc
--
-- column: kind text: route, airline, airport, address_block, model or country
-- column: code text: A route's callsign, a block's first address, a model's type, or the code of the others
-- column: name text: Name of the airline, airport, model or country
-- column: icao text: ICAO code of the airline or airport
-- column: iata text: IATA code of the airline or airport
-- column: country text: ISO code of the airport's or block's country
-- column: airports text: The codes of the route's airports, in the order flown, joined by -
-- column: latitude double (°): Latitude of the airport
-- column: longitude double (°): Longitude of the airport
-- column: last_address text: The block's last address
-- column: is_military boolean: The block is for military aircraft
-- column: manufacturer text: Maker of the model
-- column: is_active boolean: ICAO still lists the model under this name
-- columns: extracted_at from formatted.flights

with spelt as (
    select * replace (
        case kind when 'address_block' then lower(code) when 'route' then route_callsign(code) else code end as code,
        -- A few names were copied from web pages.
        replace(name, '&amp;', '&') as name,
        lower(last_address) as last_address,
        -- ZZ stands for no country.
        nullif(country, 'ZZ') as country
    )
    from staging.standing_data
)

select
    *,
    case
        when code is null then 'no code'
        when kind = 'route' and regexp_full_match(airports, '\w+(-\w+)+') is not true then 'fewer than two airports'
        when kind = 'airline' and name is null then 'no name'
        when kind = 'address_block'
            and (regexp_full_match(code || '-' || last_address, '[0-9a-f]{6}-[0-9a-f]{6}') and code <= last_address) is not true
            then 'not a range of addresses'
        when abs(latitude) > 90 or abs(longitude) > 180 then 'position out of range'
    end as reason
from spelt
