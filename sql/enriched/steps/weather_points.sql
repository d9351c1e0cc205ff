-- The points of weather_readings.sql as unit vectors, once for each era: a period in which the same points
-- have recent weather.
-- uses: enriched/steps/weather_readings

-- A point's readings, joined up for as long as each holds until the next.
with spell_starts as (
    select
        weather_latitude as latitude,
        weather_longitude as longitude,
        greatest(holds_from, epoch_ms($range_start)) as starts,
        holds_until as ends,
        coalesce(holds_from > lag(holds_until) over point, true) as starts_spell
    from weather_readings
    window point as (partition by weather_latitude, weather_longitude order by holds_from)
),

spells as (
    select latitude, longitude, min(starts) as starts, least(max(ends), epoch_ms($range_end)) as ends
    from (
        select *, count_if(starts_spell) over (partition by latitude, longitude order by starts) as spell
        from spell_starts
    )
    group by latitude, longitude, spell
),

eras as (
    select starts, lead(starts) over (order by starts) as ends
    from (select distinct unnest([starts, ends]) as starts from spells)
)

select
    eras.starts as era_starts,
    eras.ends as era_ends,
    latitude,
    longitude,
    unit_x(latitude, longitude) as x,
    unit_y(latitude, longitude) as y,
    unit_z(latitude) as z
from spells
join eras on eras.starts >= spells.starts and eras.starts < spells.ends
