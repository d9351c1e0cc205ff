-- The low track points, each either on the ground or flying, as far as its own past can tell.
-- `ms` is the time of the position itself.
--
-- let: highest_m = 8000: nothing above this belongs to a movement or a hold
-- let: longest_gap = 15m: points further apart are no neighbours, as the aircraft was not heard
-- let: short_step = 75s: over a longer step, a turn's direction cannot be told
-- let: rolling_mps = 20: it is on the ground below this, if no flag says otherwise
-- let: standing_mps = 8: it is on the ground below this, whatever its flag says
-- let: course_step = 35s: over such a step, the positions know the track better than a field that repeats its last value
-- let: course_least_m = 200
-- let: course_differs_degrees = 30
-- let: direction_least_m = 1000: over a longer step than this, turns go by the positions
-- let: speed_step = 90s: over such a step, the positions can belie the reported speed
-- let: longest_freeze = 10m: a position that moves again is taken to have stood for at most this long
-- let: spike_step = 150s: an altitude is false if it rises by `spike_m` in such a step of a descent
-- let: spike_m = 600
-- let: wild_speed_mps = 340: smoothing makes a track's ends fly faster than this, or climb faster than `wild_climb_mps`
-- let: wild_climb_mps = 100
-- let: descent_mps = -1

-- They are sorted once. Each window then takes them in that order, which needs no further sort.
with sightings as (
    select
        icao24, callsign, category, latitude, longitude, velocity, true_track, vertical_rate, on_ground,
        baro_altitude as altitude,
        -- The extra millisecond puts a ground flag after a stale position of the same time.
        epoch_ms(position_time) + (on_ground is true)::integer as ms
    from enriched.track_points
    -- Only an aircraft that flies low in the range can do anything in it.
    semi join (
        select distinct icao24
        from enriched.track_points
        where on_ground is not true and coalesce(baro_altitude, 0) < $highest_m and observation_time >= $range_start
    ) using (icao24)
    where on_ground or (coalesce(baro_altitude, 0) < $highest_m and (velocity > $wild_speed_mps or abs(vertical_rate) > $wild_climb_mps) is not true)
    order by icao24, ms, observation_time
),

-- Over one step, the Earth is flat enough. Each value has a query of its own, or DuckDB would compute it at every use.
offsets as (
    select
        *,
        if(icao24 = lag(icao24) over in_order and ms - lag(ms) over in_order <= $longest_gap, ms - lag(ms) over in_order, null) as step_ms,
        latitude - lag(latitude) over in_order as north,
        turn_between(lag(longitude) over in_order, longitude) * cos(radians(latitude)) as east,
        step_ms <= $spike_step and altitude - lag(altitude) over in_order > $spike_m
            and greatest(vertical_rate, lag(vertical_rate) over in_order) < $descent_mps as is_spike
    from sightings
    window in_order as ()
),

steps as (
    select
        *,
        if(step_m > 0, degrees(atan2(east, north)), null) as course,
        coalesce(step_m = 0, false) as is_unmoved,
        last_value(if(step_m = 0, null, ms) ignore nulls) over (rows unbounded preceding) as moved_ms
    from (select *, if(step_ms is null, null, norm(north, east, 0) / km_to_degrees(0.001)) as step_m from offsets)
),

moves as (
    select
        *,
        if(
            step_ms <= $course_step and step_m > $course_least_m and abs(turn_between(true_track, course)) > $course_differs_degrees,
            course,
            coalesce(true_track, course)
        ) as track,
        if(is_unmoved, null, 1000 * step_m / least(ms - lag(moved_ms) over (), $longest_freeze)) as made_good
    from steps
),

states as (
    select
        icao24, callsign, category, ms, latitude, longitude, altitude, vertical_rate, speed, track, true_track,
        on_ground is true as is_flagged,
        if(step_m > $direction_least_m and step_ms <= $short_step, course, track) as direction,
        -- Some transponders never set the flag, and some sources have none.
        is_flagged or speed < if(on_ground is null or speed != velocity, $rolling_mps, $standing_mps) as is_ground
    from (
        select
            *,
            -- After a landing, the last speed in the air can stay for minutes, and belie the ground flag. The altitude goes.
            step_ms <= $speed_step or (altitude is null and is_too_fast_to_roll(velocity)) as may_be_belied,
            if(may_be_belied and made_good < least($rolling_mps, velocity / 3), made_good, coalesce(velocity, made_good)) as speed
        from moves
        -- This keeps the filter below on these values. DuckDB would otherwise work them out again for it.
        offset 0
    )
    where step_ms is distinct from 0 and (is_ground or (is_fast_enough_to_fly(speed) and not is_unmoved and is_spike is not true))
)

select
    * exclude (direction),
    if(icao24 = lag(icao24) over in_order, lag(ms) over in_order, null) as previous_ms,
    if(icao24 = lead(icao24) over in_order, lead(ms) over in_order, null) as next_ms,
    previous_ms is not null and is_ground != lag(is_ground) over in_order as is_change,
    if(ms - previous_ms <= $short_step, round(turn_between(lag(direction) over in_order, direction))::integer, null) as turn
from states
window in_order as ()
