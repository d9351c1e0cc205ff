-- The track points below 8,000 m, each either on the ground or flying, with what comes before and after it.
-- `ms` is the time of the position itself. Neighbours count only within 15 minutes: beyond that, the aircraft was not heard.

with sightings as (
    select
        icao24,
        callsign,
        category,
        latitude,
        longitude,
        baro_altitude as altitude,
        velocity,
        true_track,
        vertical_rate,
        on_ground,
        epoch_ms(observation_time) as observed_ms,
        -- The extra millisecond puts a ground flag after a stale position of the same time.
        epoch_ms(position_time) + (on_ground is true)::integer as ms
    from enriched.track_points
    where on_ground or coalesce(baro_altitude, 0) < 8000
),

-- Over one step, the Earth is flat enough. Each value has a query of its own, or DuckDB would compute it at every use.
offsets as (
    select
        *,
        if(ms - lag(ms) over track <= minutes_in_ms(15), ms - lag(ms) over track, null) as step_ms,
        latitude - lag(latitude) over track as north,
        turn_between(lag(longitude) over track, longitude) * cos(radians(latitude)) as east,
        step_ms <= 150000 and altitude - lag(altitude) over track > 600 and greatest(vertical_rate, lag(vertical_rate) over track) < -1
            as rose_while_descending
    from sightings
    window track as (partition by icao24 order by ms, observed_ms)
),

steps as (
    select *, if(step_m > 0, degrees(atan2(east, north)), null) as course
    from (select *, if(step_ms is null, null, norm(north, east, 0) / km_to_degrees(0.001)) as step_m from offsets)
),

moves as (
    select
        *,
        -- Many sources repeat the last value that they had of each field, so the positions can know better.
        if(step_ms <= 35000 and step_m > 200 and abs(turn_between(true_track, course)) > 30, course, coalesce(true_track, course)) as track,
        coalesce(step_m = 0, false) as is_unmoved,
        -- Since the position last changed.
        if(is_unmoved, null, 1000 * step_m / least(ms - last_value(if(step_m = 0, null, ms) ignore nulls) over earlier, minutes_in_ms(10))) as made_good
    from steps
    window earlier as (partition by icao24 order by ms, observed_ms rows between unbounded preceding and 1 preceding)
),

states as (
    select
        icao24, callsign, category, ms, latitude, longitude, altitude, vertical_rate, speed, track,
        on_ground is true as is_flagged,
        if(step_m > 1000 and step_ms <= 75000, course, track) as direction,
        -- Some transponders never set the flag, and some sources have none.
        is_flagged or speed < if(on_ground is null or speed != velocity, 20, 8) as is_ground
    from (
        select *, if(step_ms <= 90000 and made_good < least(20, velocity / 3), made_good, coalesce(velocity, made_good)) as speed
        from moves
    )
    where step_ms is distinct from 0 and (is_ground or (speed >= 25 and not is_unmoved and rose_while_descending is not true))
),

-- No flight, and no stop between two, lasts under 2 minutes: a state that does is a flicker, or a touch-and-go.
steady as (
    select
        *,
        if(ms - lag(ms) over track <= 75000, round(turn_between(lag(direction) over track, direction))::integer, null) as turn
    from states
    window
        track as (partition by icao24 order by ms),
        earlier as (track rows unbounded preceding),
        later as (track rows between current row and unbounded following)
    qualify (
        if(
            is_ground,
            first_value(if(is_ground, null, ms) ignore nulls) over later - last_value(if(is_ground, null, ms) ignore nulls) over earlier,
            first_value(if(is_ground, ms, null) ignore nulls) over later - last_value(if(is_ground, ms, null) ignore nulls) over earlier
        ) <= minutes_in_ms(2)
    ) is not true
)

select
    * exclude (direction),
    if(ms - lag(ms) over track <= minutes_in_ms(15), lag(ms) over track, null) as before_ms,
    if(lead(ms) over track - ms <= minutes_in_ms(15), lead(ms) over track, null) as after_ms,
    before_ms is not null and lag(is_ground) over track as is_after_ground,
    after_ms is not null and lead(is_ground) over track as is_before_ground,
    -- In m/s, for sources that report none.
    coalesce(
        vertical_rate,
        (altitude - lag(altitude) over track) * 1000 / (ms - before_ms),
        (lead(altitude) over track - altitude) * 1000 / (after_ms - ms)
    ) as climb,
    last_value(ms) over (track range between current row and minutes_in_ms(15) following) - ms <= minutes_in_ms(2) as is_near_end,
    max(altitude) over (track range between current row and minutes_in_ms(6) following) - altitude as later_gain,
    max(if(is_ground, null, altitude)) over (track range minutes_in_ms(6) preceding) - altitude as earlier_loss
from steady
window track as (partition by icao24 order by ms)
