-- A runway end at an airport that an ingested file speaks of, once the files have been laid over the bundle.
-- It is stored so that reference.runways, which every run reads, has nothing to work out.
-- A new name renames a runway if the id is the same, or if the end is within 40 m and faces the same way. Between two
-- undated files, a closure wins.
--
-- columns: airport_icao, runway, latitude, longitude, elevation_m, heading, length_m, displaced_m, airport_size, is_closed from reference.runway_updates

with bundled as not materialized (
    select * from read_parquet($bundled, hive_partitioning = false)
),

given as (
    select * from reference.runway_updates
),

-- An identifier that the bundle does not know is another name of the airport that has the same runway.
aliases as (
    select given.airport_icao as ident, min(known.airport_icao) as airport_icao, min(known.airport_size) as airport_size
    from given
    join bundled as known using (runway_id)
    where given.airport_size is null and distance_km(known.latitude, known.longitude, given.latitude, given.longitude) < 2
    group by ident
),

ingested as (
    select given.* replace (
        coalesce(aliases.airport_icao, given.airport_icao) as airport_icao,
        coalesce(given.airport_size, aliases.airport_size, 'small') as airport_size
    )
    from given
    left join aliases on aliases.ident = given.airport_icao
),

-- The latest --at comes first, then undated files, then the bundle. Values break ties, so ingest order plays no part.
claims as (
    select
        *,
        row_number() over (
            partition by airport_icao
            order by recency desc, is_closed desc, length_m desc, runway, latitude, longitude, elevation_m, heading,
                displaced_m, runway_id, airport_size
        ) as place
    from (
        select *, coalesce(epoch(as_of), -1e18) as recency from ingested
        union all by name
        select *, false as is_closed, '-infinity'::double as recency
        from bundled semi join ingested using (airport_icao)
    )
),

superseded as (
    select claim.airport_icao, claim.place
    from claims as claim
    join claims as better on better.airport_icao = claim.airport_icao and better.place < claim.place
    where case
        -- The airport itself stands in only until one of its runways is located.
        when claim.runway is null then not better.is_closed
        -- A file lists a closed runway beside the new one that took its name.
        when better.is_closed and better.recency = claim.recency and better.runway_id != claim.runway_id then false
        when better.runway = claim.runway then true
        -- Renamed: the same runway of OurAirports, or an end at the same spot, that faces the same way.
        else (
            better.runway_id = claim.runway_id
            or better.recency > claim.recency
                and distance_km(better.latitude, better.longitude, claim.latitude, claim.longitude) < 0.04
        ) and abs(turn_between(better.heading, claim.heading)) < 15
    end
)

select airport_icao, runway, latitude, longitude, elevation_m, heading, length_m, displaced_m, airport_size, is_closed
from claims anti join superseded using (airport_icao, place)
