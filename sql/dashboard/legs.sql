-- A leg with its trail. Small whole differences keep the page light: `Leg.trail` in src/dashboard/data.ts gives the form.
-- The trails share a number of positions, so that they weigh the same however many there are.

with legs as (
    select
        *,
        epoch_ms(least(first_seen, takeoff_time)) as from_ms,
        epoch_ms(greatest(last_seen, landing_time)) as to_ms,
        (to_ms - from_ms) // least($most_positions_each, $positions // count(*) over ()) + 1 as step_ms
    from shown_legs
),

-- The first position, and the last of each step after it.
thinned as (
    select
        leg_id,
        max({
            seconds: epoch_ms(observation_time) // 1000,
            north: round(latitude * 1000),
            east: round(longitude * 1000),
            height: round(metres_to_feet(baro_altitude) / 100)
        }) as fix
    from enriched.track_points as point
    join legs on legs.icao24 = point.icao24 and epoch_ms(observation_time) >= from_ms and epoch_ms(position_time) <= to_ms
    group by leg_id, ceil((epoch_ms(observation_time) - epoch_ms(first_seen)) / step_ms)
),

steps as (
    select
        leg_id,
        fix.seconds,
        [
            fix.seconds - lag(fix.seconds, 1, 0) over track,
            fix.north - lag(fix.north, 1, 0) over track,
            fix.east - lag(fix.east, 1, 0) over track,
            fix.height
        ]::double[] as step
    from thinned
    window track as (partition by leg_id order by fix.seconds)
),

trails as (
    select leg_id, flatten(list(step order by seconds)) as trail
    from steps
    group by leg_id
)

select
    number,
    icao24,
    from_ms as "from",
    to_ms as "to",
    origin_icao as origin,
    destination_icao as destination,
    epoch_ms(landing_time) as "landingTime",
    round(distance_km) as kilometres,
    coalesce(trail, []) as trail
from legs
left join trails using (leg_id)
order by icao24, from_ms
