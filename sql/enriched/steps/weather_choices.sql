-- The weather points that can be nearest to an aircraft, for each one-degree cell with traffic and each era of
-- weather_points.sql. Aircraft then compare a few points, not all.
-- uses: enriched/steps/weather_points

with cells as (
    select distinct era_starts, floor(latitude) as cell_latitude, floor(longitude) as cell_longitude
    from formatted.flights
    join (select distinct era_starts, era_ends from weather_points)
        on epoch_ms(observation_time) >= era_starts and epoch_ms(observation_time) < era_ends
),

centres as (
    select
        *,
        unit_x(cell_latitude + 0.5, cell_longitude + 0.5) as centre_x,
        unit_y(cell_latitude + 0.5, cell_longitude + 0.5) as centre_y,
        unit_z(cell_latitude + 0.5) as centre_z
    from cells
),

-- Each point, once for every degree of latitude that it can serve.
points as (
    select
        *,
        km_to_degrees($weather_max_distance_km + 1) as reach,
        unnest(range(floor(latitude - reach)::int, floor(latitude + reach)::int + 1))::double as cell_latitude
    from weather_points
),

-- No aircraft is more than 79 km from the centre of its cell.
within_reach as materialized (
    select *, 6371 * norm(x - centre_x, y - centre_y, z - centre_z) as chord_km
    from centres
    join points using (era_starts, cell_latitude)
    where chord_km <= $weather_max_distance_km + 79
),

closest as (
    select era_starts, cell_latitude, cell_longitude, min(chord_km) as least_km
    from within_reach
    group by all
)

select
    era_starts,
    era_ends,
    cell_latitude,
    cell_longitude,
    -- Of two points at the same distance, the more southern wins, then the more western.
    list_sort(list({latitude: latitude, longitude: longitude, x: x, y: y, z: z})) as points
from within_reach
join closest using (era_starts, cell_latitude, cell_longitude)
-- So its nearest point is at most twice that further from the centre than the centre's own nearest.
where chord_km <= least_km + 2 * 79
group by all
