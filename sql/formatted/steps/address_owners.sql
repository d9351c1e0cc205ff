-- New positions, with the country and the military flag of their address where the feed gives none.
-- A made-up address, such as one that begins with ~, belongs to no block.

with owners as (
    select icao24, country, is_military
    from (select distinct icao24 from unfilled)
    asof join reference.address_blocks on icao24 >= first_address
    where icao24 <= last_address and regexp_full_match(icao24, '[0-9a-f]{6}')
)

select unfilled.* replace (
    coalesce(origin_country, owners.country) as origin_country,
    coalesce(unfilled.is_military, owners.is_military) as is_military
)
from unfilled
left join owners using (icao24)
