-- An airport: bundled, and overlaid by what was ingested.
-- It is known by its IATA code or else its ICAO code. Each field is the first that is not NULL among ingested rows,
-- latest --at first, and then the bundled row. Values break ties, so ingest order plays no part.
--
-- kind: view
--
-- columns: icao, iata, name, country, continent, latitude, longitude from formatted.airports
-- column: timezone text: Its IANA time zone, such as Europe/Paris; NULL for an airport that only an ingested file lists

with bundled as not materialized (
    select * from read_parquet($bundled, hive_partitioning = false)
),

-- A hospital's helipad or a closed strip must not become the airport nearest to an airliner.
ingested as (
    select
        given.* replace (coalesce(known.country, given.country) as country),
        known.continent as continent_of_country
    from formatted.airports as given
    left join reference.country_names as known on known.spelling = lower(given.country)
    where kind is distinct from 'closed'
        and (iata is not null or coalesce(kind, '') not in ('heliport', 'balloonport'))
),

claims as (
    select *, 1 as precedence from ingested
    union all by name
    select *, 2 as precedence from bundled
    where iata in (select iata from ingested) or icao in (select icao from ingested)
),

-- A row with only an ICAO code belongs to the airport that other rows give that code.
identified as (
    select
        *,
        coalesce(iata, min(iata) filter (icao is not null) over (partition by icao), icao) as code,
        row_number() over (
            order by precedence, as_of desc nulls last, icao, name, country, continent, latitude, longitude
        ) as place
    from claims
),

overlaid as (
    select
        arg_min(icao, place) as icao,
        arg_min(iata, place) as iata,
        arg_min(name, place) as name,
        arg_min(country, place) as country,
        coalesce(arg_min(continent, place), arg_min(continent_of_country, place)) as continent,
        arg_min(latitude, place) filter (is_located) as latitude,
        arg_min(longitude, place) filter (is_located) as longitude
        , arg_min(timezone, place) as timezone -- no table reads this
    from (select *, abs(latitude) + abs(longitude) > 0 as is_located from identified)
    group by code
)

select * from overlaid
union all by name
select * from bundled
where (iata in (select iata from ingested) or icao in (select icao from ingested)) is not true
