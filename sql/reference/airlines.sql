-- An airline, one to each ICAO code: bundled, brought up to date by the standing data, and overlaid by what was ingested.
-- Each field is the first that is not NULL, in the order of `place`. Values break ties, so ingest order plays no part.
--
-- kind: view
--
-- columns: icao, iata, name, country, is_active from formatted.airlines

with bundled as (
    select icao, iata, name, country, is_active
    from read_parquet($bundled, hive_partitioning = false)
    anti join work.standing_airlines using (icao)
    union all by name
    from work.standing_airlines
),

ingested as (
    select
        -- Rows of OpenFlights that have slipped by a column give a callsign, in capitals, as their country.
        given.* replace (
            coalesce(known.country, if(regexp_full_match(given.country, '[A-Z -]{4,}'), null, given.country))
                as country
        ),
        known.country is not null as has_known_country,
        (bundled.is_active and bundled.country = known.country) is true as is_confirmed
    from formatted.airlines as given
    left join reference.country_names as known on known.spelling = lower(given.country)
    left join bundled on bundled.icao = given.icao
),

claims as (
    select *, true as is_ingested from ingested
    union all by name
    select *, false as is_ingested from bundled semi join ingested using (icao)
),

ranked as (
    select
        *,
        row_number() over (
            order by
                as_of desc nulls last,
                is_active is false,
                is_ingested desc,
                is_active desc nulls last,
                -- Lists that repeat a code without saying who flies: believe the row that the bundle confirms.
                is_confirmed desc,
                has_known_country desc,
                file_row, name, country, iata
        ) as place
    from claims
),

overlaid as (
    select
        icao,
        arg_min(iata, place) as iata,
        arg_min(name, place) as name,
        arg_min(country, place) as country,
        arg_min_null(is_active, place) as is_active
    from ranked
    group by icao
)

select * from overlaid
union all by name
select * from bundled anti join ingested using (icao)
