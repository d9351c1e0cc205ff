-- A position that cannot be true.
-- Only earlier positions judge it, so an alert is never raised and then taken back. They do so for 10 minutes, and
-- the 2 minutes before tell which of them only repeat a frozen position.
--
-- time: observation_time
-- unique: icao24, observation_time
-- checked: by verify
-- rows_from: formatted.flights
-- look_back: 12m
--
-- let: hearing = 10m: the positions of this long before a jump are its witnesses
-- let: altitude_hearing = 150s
-- let: slot = 10s: there is one witness in each, so that a dense feed costs no more
-- let: stall_mps = 40: no wing holds an aeroplane at this speed between `cruise_from_m` and `cruise_to_m`
-- let: cruise_from_m = 8500
-- let: cruise_to_m = 14500
-- let: agrees_km = 5: a witness agrees if it is this near, plus the way at `agrees_mps` more than `agrees_times` the reported speed
-- let: agrees_mps = 20
-- let: agrees_times = 1.3
-- let: agrees_m = 150: and on the altitude if it is this near, plus the climb at `agrees_climb_mps`
-- let: agrees_climb_mps = 15
-- let: period_minutes = 5
--
-- columns: icao24, observation_time, callsign, latitude, longitude from formatted.flights
-- column: data_faults text: What is wrong, comma-joined: position_jump, too_slow, altitude_jump, zero_altitude, false_ground
-- column: jump_km double (km): For a position_jump: how far it is from the last position that it cannot follow

with sightings as not materialized (
    select
        icao24,
        observation_time,
        callsign,
        latitude,
        longitude,
        velocity,
        epoch_ms(observation_time) as ms,
        -- A stale position that catches up makes a long step, but over a long time.
        epoch_ms(coalesce(time_position, observation_time)) as fix_ms,
        on_ground and is_too_fast_to_roll(velocity) as has_false_ground,
        baro_altitude = 0 and is_too_fast_to_roll(velocity) as has_zero_altitude,
        -- Gliders, balloons, parachutists and drones may be that slow.
        -- Exactly 0 is how some sources write that they have no speed.
        coalesce(
            is_airborne(on_ground) and velocity > 0 and velocity < $stall_mps and baro_altitude between $cruise_from_m and $cruise_to_m
            and coalesce(category, 0) not in (9, 10, 11, 14),
            false
        ) as is_too_slow,
        has_false_ground or has_zero_altitude or is_too_slow as is_impossible,
        if(is_airborne(on_ground, velocity) and has_zero_altitude is not true, baro_altitude, null) as altitude
    from formatted.flights
),

-- Few aircraft ever make a long step, or report what cannot be. This finds them with the least work, and only they are judged.
suspects as (
    select distinct icao24
    from (
        select
            icao24,
            latitude,
            is_impossible,
            icao24 = lag(icao24) over in_order as is_step,
            is_altitude_jump(altitude - lag(altitude) over in_order, ms - lag(ms) over in_order) as climbed_far,
            abs(latitude - lag(latitude) over in_order) as north,
            longitude - lag(longitude) over in_order as east,
            fix_ms - lag(fix_ms) over in_order as step_ms
        from (from sightings order by icao24, ms)
        window in_order as ()
    )
    -- At least the distance, and quicker to compute.
    where is_impossible or (is_step and (
        climbed_far or is_position_jump(112 * norm(north, east * cos(radians(greatest(abs(latitude) - north, 0))), 0), step_ms, 0::double)
    ))
),

distances as (
    select
        *,
        lag(ms) over track as before_ms,
        fix_ms - lag(fix_ms) over track as step_ms,
        altitude - lag(altitude) over track as step_up_m,
        distance_km(latitude, longitude, lag(latitude) over track, lag(longitude) over track) as step_km
    from sightings
    semi join suspects using (icao24)
    window track as (partition by icao24 order by ms)
),

steps as (
    select
        *,
        is_position_jump(step_km, step_ms, velocity) as moved_far,
        is_altitude_jump(step_up_m, ms - before_ms) as climbed_far,
        coalesce(is_frozen_place(step_km = 0, ms - before_ms) and step_ms > 0, false) as is_frozen,
        coalesce(floor_to(ms, $slot) != floor_to(before_ms, $slot), true) as is_sampled
    from distances
),

judged as (
    select
        *,
        ms - last_value(if(moved_far, before_ms, null) ignore nulls) over so_far <= $hearing as follows_move,
        ms - last_value(if(climbed_far, before_ms, null) ignore nulls) over so_far <= $altitude_hearing as follows_climb
    from steps
    window so_far as (partition by icao24 order by ms rows unbounded preceding)
    qualify ms >= epoch_ms($range_start) and (follows_move or follows_climb)
),

-- A jump does not say which side of it is wrong, so the earlier positions vote: the last one, and one in every slot.
witnesses as (
    select
        icao24, is_sampled, ms as witness_ms, fix_ms as witness_fix_ms, is_frozen as is_witness_frozen,
        latitude as witness_latitude, longitude as witness_longitude, velocity as witness_velocity, altitude as witness_altitude
    from steps
    where not is_too_slow
),

hearings as not materialized (
    select * exclude (period, is_sampled)
    from (select * exclude (is_sampled), unnest(periods_between(ms - $hearing, ms, $period_minutes)) as period from judged)
    join (select *, period_of(witness_ms, $period_minutes) as period from witnesses where is_sampled) using (icao24, period)
    where witness_ms < ms and witness_ms >= ms - $hearing

    union all by name

    select * exclude (is_sampled)
    from (select * exclude (is_sampled), before_ms as witness_ms from judged)
    join (from witnesses where not is_sampled) using (icao24, witness_ms)
    where witness_ms >= ms - $hearing
),

position_votes as (
    select
        icao24,
        ms,
        witness_ms,
        distance_km(latitude, longitude, witness_latitude, witness_longitude) as km,
        is_position_jump(km, fix_ms - witness_fix_ms, greatest(velocity, witness_velocity)) as is_against,
        km <= $agrees_km + ($agrees_mps + $agrees_times * greatest(velocity, witness_velocity, 0)) * abs(fix_ms - witness_fix_ms) / 1e6 as is_for
    from hearings
    where follows_move and not is_witness_frozen
),

position_jumps as (
    select icao24, ms, arg_max(km, witness_ms) filter (is_against) as jump_km
    from position_votes
    group by icao24, ms
    having count_if(is_against) > count_if(is_for and not is_against)
),

altitude_jumps as (
    select icao24, ms, true as has_altitude_jump
    from hearings
    where follows_climb and witness_ms >= ms - $altitude_hearing
    group by icao24, ms
    having count_if(is_altitude_jump(altitude - witness_altitude, ms - witness_ms))
        > count_if(abs(altitude - witness_altitude) <= $agrees_m + $agrees_climb_mps * (ms - witness_ms) / 1000)
)

select
    *,
    concat_ws(
        ',',
        if(jump_km is not null, 'position_jump', null),
        if(is_too_slow, 'too_slow', null),
        if(has_altitude_jump, 'altitude_jump', null),
        if(has_zero_altitude, 'zero_altitude', null),
        if(has_false_ground, 'false_ground', null)
    ) as data_faults
from (from distances where observation_time >= $range_start)
left join position_jumps using (icao24, ms)
left join altitude_jumps using (icao24, ms)
where jump_km is not null or has_altitude_jump or is_impossible
