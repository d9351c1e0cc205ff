-- The weather points that can be nearest to an aircraft, for each one-degree cell and half hour with traffic.
-- Aircraft then compare a few points, not all.
--
-- A point that has weather for all the time of a cell's traffic rules out those that are much further away. That
-- is done first for blocks of four degrees, and then for their cells.
-- uses: enriched/steps/weather_points

with cells as materialized (
    select
        floor_to(epoch_ms(observation_time), 1800000) as half_hour,
        floor(latitude) as cell_latitude,
        floor(longitude) as cell_longitude,
        4 * floor(cell_latitude / 4) as block_latitude,
        4 * floor(cell_longitude / 4) as block_longitude,
        min(epoch_ms(observation_time)) as first_ms,
        max(epoch_ms(observation_time)) as last_ms
    from formatted.flights
    group by all
),

blocks as (
    select
        half_hour,
        block_latitude,
        block_longitude,
        unit_x(block_latitude + 2, block_longitude + 2) as centre_x,
        unit_y(block_latitude + 2, block_longitude + 2) as centre_y,
        unit_z(block_latitude + 2) as centre_z,
        min(first_ms) as first_ms,
        max(last_ms) as last_ms
    from cells
    group by half_hour, block_latitude, block_longitude
),

-- Each point, once for every row of blocks that it can serve.
points as (
    select
        *,
        km_to_degrees($weather_max_distance_km + 1) as reach,
        4 * unnest(range(floor((latitude - reach) / 4)::int, floor((latitude + reach) / 4)::int + 1))::double
            as block_latitude
    from weather_points
),

-- No aircraft is more than 315 km from the centre of its block. So its nearest point is at most twice that further
-- from the centre than the centre's own nearest.
block_points as (
    select half_hour, block_latitude, block_longitude, point, x, y, z, starts, ends
    from (
        select *, 6371 * norm(x - centre_x, y - centre_y, z - centre_z) as chord_km
        from blocks
        join points using (block_latitude)
        where chord_km <= $weather_max_distance_km + 315 and starts <= last_ms and ends > first_ms
    )
    qualify chord_km <= coalesce(2 * 315 + min(if(starts <= first_ms and ends > last_ms, chord_km, null)) over (
        partition by half_hour, block_latitude, block_longitude
    ), chord_km)
),

centres as (
    select
        *,
        unit_x(cell_latitude + 0.5, cell_longitude + 0.5) as centre_x,
        unit_y(cell_latitude + 0.5, cell_longitude + 0.5) as centre_y,
        unit_z(cell_latitude + 0.5) as centre_z
    from cells
),

within_reach as materialized (
    select
        half_hour, cell_latitude, cell_longitude, point, x, y, z, starts, ends,
        starts <= first_ms and ends > last_ms as is_steady,
        6371 * norm(x - centre_x, y - centre_y, z - centre_z) as chord_km
    from centres
    join block_points using (half_hour, block_latitude, block_longitude)
    where chord_km <= $weather_max_distance_km + 79 and starts <= last_ms and ends > first_ms
),

closest as (
    select half_hour, cell_latitude, cell_longitude, min(chord_km) filter (is_steady) as least_km
    from within_reach
    group by all
)

select
    half_hour,
    cell_latitude,
    cell_longitude,
    list_sort(list({id: point, x: x, y: y, z: z, starts: starts, ends: ends})) as points
from within_reach
join closest using (half_hour, cell_latitude, cell_longitude)
-- The same holds in a cell, with 79 km.
where least_km is null or chord_km <= least_km + 2 * 79
group by all
