-- The weather points that can be nearest to an aircraft, for each one-degree cell with traffic and each
-- era: a period in which the same points have recent weather. Aircraft then compare a few points, not all.

with readings as (
    select
        latitude,
        longitude,
        epoch_ms(weather_time) as starts,
        starts + minutes_in_ms($weather_max_age_minutes) as ends
    from formatted.weather
    group by all
),

-- A point's readings, joined up for as long as each comes before the last is too old.
spell_starts as (
    select *, coalesce(starts > lag(ends) over point, true) as starts_spell
    from readings
    window point as (partition by latitude, longitude order by starts)
),

spells as (
    select latitude, longitude, min(starts) as starts, max(ends) as ends
    from (
        select *, count_if(starts_spell) over (partition by latitude, longitude order by starts) as spell
        from spell_starts
    )
    group by latitude, longitude, spell
),

eras as (
    select starts, lead(starts) over (order by starts) as ends
    from (select distinct unnest([starts, ends]) as starts from spells)
),

cells as (
    select distinct
        eras.starts as era_starts,
        eras.ends as era_ends,
        floor(latitude) as cell_latitude,
        floor(longitude) as cell_longitude
    from formatted.flights
    join eras on epoch_ms(observation_time) >= eras.starts and epoch_ms(observation_time) < eras.ends
),

centres as (
    select
        *,
        unit_x(cell_latitude + 0.5, cell_longitude + 0.5) as x,
        unit_y(cell_latitude + 0.5, cell_longitude + 0.5) as y,
        unit_z(cell_latitude + 0.5) as z
    from cells
),

points as (
    select
        eras.starts as era_starts,
        latitude,
        longitude,
        unit_x(latitude, longitude) as x,
        unit_y(latitude, longitude) as y,
        unit_z(latitude) as z
    from spells
    join eras on eras.starts >= spells.starts and eras.starts < spells.ends
),

-- No aircraft is more than 79 km from the centre of its cell, so its nearest point is at most
-- twice that further from the centre than the centre's own nearest.
within_reach as (
    select
        centres.* exclude (x, y, z),
        {latitude: latitude, longitude: longitude, x: points.x, y: points.y, z: points.z} as point,
        6371 * norm(points.x - centres.x, points.y - centres.y, points.z - centres.z) as chord_km
    from centres
    join points using (era_starts)
    where chord_km <= $weather_max_distance_km + 79
    qualify chord_km <= 2 * 79 + min(chord_km) over (partition by era_starts, cell_latitude, cell_longitude)
)

-- Of two points at the same distance, the more southern wins, then the more western.
select era_starts, era_ends, cell_latitude, cell_longitude, list_sort(list(point)) as points
from within_reach
group by all
