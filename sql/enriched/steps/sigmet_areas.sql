-- One polygon of a warning, with its bounds and edges. Times are epoch milliseconds.

with sigmets as (
    select *, regexp_replace(replace(coalesce(cancels_series, series), ' ', ''), '(^|\D)0+', '\1') as subject
    from formatted.sigmets
),

-- A cancellation is valid for what was left of its warning's validity. The end tells apart
-- warnings of one number: ash and cyclones are counted separately from other weather.
warnings as (
    select
        warning.sigmet_id,
        warning.hazard,
        warning.geometry,
        epoch_ms(warning.valid_from) as from_ms,
        epoch_ms(least(warning.valid_to, min(cancellation.valid_from))) as to_ms,
        -- A base of 0 is the surface, where a barometric altitude can be negative.
        nullif(warning.base_ft, 0) as base_ft,
        warning.top_ft
    from sigmets as warning
    left join sigmets as cancellation
        on cancellation.cancels_series is not null
        and cancellation.subject = warning.subject
        and coalesce(cancellation.fir_id, cancellation.issuer) = coalesce(warning.fir_id, warning.issuer)
        and cancellation.valid_to = warning.valid_to
    where warning.cancels_series is null
    group by warning.sigmet_id, warning.hazard, warning.geometry, warning.valid_from, warning.valid_to,
        warning.base_ft, warning.top_ft
),

polygons as (
    select * exclude (geometry), unnest((geometry -> 'coordinates')::double[][][][]) as rings
    from warnings
)

select
    row_number() over () as area_id,
    * exclude (rings),
    list_min([point[1] for point in rings[1]]) as west,
    list_max([point[1] for point in rings[1]]) as east,
    list_min([point[2] for point in rings[1]]) as south,
    list_max([point[2] for point in rings[1]]) as north,
    flatten([
        [
            { x1: ring[i][1], y1: ring[i][2], x2: ring[i + 1][1], y2: ring[i + 1][2] }
            for i in range(1, len(ring))
        ]
        for ring in rings
    ]) as edges
from polygons
