-- An entry in the newest edition of Virtual Radar Server's standing data. The reference views choose among these rows.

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
