-- An airline of the standing data, with what the bundled list can add to it.
-- A code passes from one airline to another, so the bundled row counts only if it is of this airline: it has the same
-- name, or its country is where the routes are. The bundle's own corrections are newer than either list, and stay.
--
-- requires: formatted.standing_data
--
-- columns: icao, iata, name, country, is_active from formatted.airlines

with visits as (
    select icao, country, count(*) as visits
    from (select airline_code(callsign) as icao, unnest(string_split(airports, '-')) as code from reference.callsign_routes)
    join (select code, country from reference.route_airports) using (code)
    where icao is not null
    group by icao, country
),

homes as (
    select icao, list(country) as countries, arg_max(country, (visits, country)) as home from visits group by icao
),

listed as (
    select distinct on (icao) icao, iata, name
    from formatted.standing_data
    where kind = 'airline' and regexp_full_match(icao, '[A-Z0-9]{3}')
    -- A row that goes by its IATA code is not the one that the routes refer to.
    order by icao, code != icao, iata is null, name
),

compared as (
    select
        listed.*,
        bundled,
        name_letters(listed.name) = name_letters(bundled.name) as has_same_name,
        list_contains(countries, bundled.country) as flies_there,
        has_same_name or home = bundled.country or (flies_there and listed.iata = bundled.iata) as is_same
    from listed
    left join homes on homes.icao = listed.icao
    left join read_parquet($bundled, hive_partitioning = false) as bundled on bundled.icao = listed.icao
    where bundled.is_correction is not true
)

select
    icao,
    coalesce(iata, if(is_same, bundled.iata, null)) as iata,
    name,
    if(is_same, bundled.country, null) as country,
    -- Both lists keep dead airlines, under codes that others now fly elsewhere. A name that only this one has is recent.
    if(has_same_name, bundled.is_active or flies_there is true, true) as is_active
from compared
