-- A runway end that an ingested file locates, or says is closed. enriched.runway_overlay lays these over the bundle.
-- The bundle is built by this query too, so both follow the same rules.
-- Helipads, water lanes, runways under 800 ft and ends with implausible coordinates are left out. Names such as 08T (true
-- north) and 08G (grass) count. If a runway points more than 120° away from its number, its ends are swapped, and the bundle
-- leaves out ends that are still over 60° off. Neither holds beyond 70° of latitude, where a compass can point anywhere.
--
-- kind: view
--
-- column: airport_icao text: ICAO code; for an airfield without one, its OurAirports identifier
-- column: runway text: The name of the runway when it is used from this end, such as 26R
-- columns: le_latitude as latitude, le_longitude as longitude from formatted.runways
-- column: elevation_m double (m): Its height above the sea
-- column: heading double (°): The direction of the runway from this end, clockwise from true north
-- column: length_m double (m): Length of the runway
-- column: displaced_m double (m): How far beyond this end the landing threshold lies
-- column: airport_size text: large, medium or small, as OurAirports has it
-- columns: runway_id, is_closed, as_of from formatted.runways
-- column: is_swapped boolean: The file placed each end where the other lies, which was put right

with given as (
    select
        * replace (coalesce(is_closed, false) as is_closed),
        coalesce(degrees_off_name(le_ident, bearing(le_latitude, le_longitude, he_latitude, he_longitude), le_latitude) > 120, false)
            as is_swapped
    from formatted.runways
    where is_closed or coalesce(le_latitude, he_latitude) is not null
),

strips as not materialized (
    select * replace (
        if(is_swapped, he_latitude, le_latitude) as le_latitude, if(is_swapped, he_longitude, le_longitude) as le_longitude,
        if(is_swapped, le_latitude, he_latitude) as he_latitude, if(is_swapped, le_longitude, he_longitude) as he_longitude
    )
    from given
),

ends as (
    select
        runway_id, airport_ident, length_ft, surface, is_closed, as_of, is_swapped,
        le_ident as name, le_latitude as latitude, le_longitude as longitude, le_elevation_ft as elevation_ft,
        le_heading as heading, le_displaced_ft as displaced_ft, he_latitude as far_latitude, he_longitude as far_longitude
    from strips
    union all
    select
        runway_id, airport_ident, length_ft, surface, is_closed, as_of, is_swapped,
        he_ident, he_latitude, he_longitude, he_elevation_ft, he_heading, he_displaced_ft, le_latitude, le_longitude
    from strips
),

measured as (
    select
        * replace (
            -- The stated heading is often rounded, or magnetic.
            coalesce(bearing(latitude, longitude, far_latitude, far_longitude), heading) as heading
        ),
        distance_km(latitude, longitude, far_latitude, far_longitude) as span_km,
        coalesce(feet_to_metres(length_ft), 1000 * span_km) as length_m
    from ends
    -- 08T is named for true north, and 08G is grass. Helipads are named H1 or 08H, and water lanes 08W.
    where regexp_full_match(name, '\d\d?[LRC]?[TG]?')
)

select
    coalesce(field.icao, airport_ident) as airport_icao,
    regexp_replace(name, '^(\d\D*)$', '0\1') as runway,
    round(measured.latitude, 6) as latitude,
    round(measured.longitude, 6) as longitude,
    round(feet_to_metres(coalesce(measured.elevation_ft, field.elevation_ft)), 1) as elevation_m,
    round(heading, 2) as heading,
    round(length_m) as length_m,
    round(feet_to_metres(coalesce(displaced_ft, 0))) as displaced_m,
    field.kind as airport_size,
    runway_id,
    is_closed,
    as_of,
    is_swapped
from measured
left join read_parquet($airfields, hive_partitioning = false) as field on field.code = airport_ident
where is_closed or (
    coalesce(field.kind, 'small') in ('large', 'medium', 'small')
    and not regexp_matches(coalesce(surface, ''), 'water|^wat$', 'i')
    and length_m >= feet_to_metres(800)
    and measured.latitude + measured.longitude + heading is not null
    and coalesce(degrees_off_name(name, heading, measured.latitude), 0) <= 120
    -- Mistyped coordinates put an end far from its airport, or from its other end.
    and coalesce(distance_km(measured.latitude, measured.longitude, field.latitude, field.longitude), 0) < 8
    and coalesce(span_km, 1) between 0.2 and 6
)
