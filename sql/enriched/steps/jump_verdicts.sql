-- The positions near a jump whose verdict hindsight changes. `jump_km` is NULL for one that is true after all.
-- Of two parts of a track that cannot both be true, the one that joins more of the flight is believed.
--
-- let: hearing = 15m: the positions this near a jump are its witnesses, and are judged by it
-- let: slot = 30s: there is one witness, and one jump, in each, so that a dense feed costs no more
-- let: weak_weight = 0.2: a report from the ground leaves a receiver to guess in which quarter of the Earth it is
-- let: loitering_mps = 80: one that is slower above `loitering_m` is as weak a witness, as spoofers lead aircraft in slow circles
-- let: loitering_m = 8000
-- let: racing_mps = 400: and so is a faster one, as no wind gives an airliner this speed
-- let: overturn = 1.5: the part that the past doubted needs this many times the other's support
-- let: period_minutes = 15

with positions as (
    select
        icao24, observation_time, callsign, latitude, longitude, velocity, past_faults,
        not is_airborne(on_ground, velocity) or (velocity < $loitering_mps and baro_altitude > $loitering_m) or velocity > $racing_mps as is_weak,
        epoch_ms(observation_time) as ms,
        epoch_ms(coalesce(time_position, observation_time)) as fix_ms,
        contains(past_faults, 'position_jump') is true as is_doubted,
        is_frozen_place(latitude = lag(latitude) over track and longitude = lag(longitude) over track, ms - lag(ms) over track) as is_frozen
    from formatted.flights
    semi join (from enriched.position_faults where jump_km is not null and epoch_ms(observation_time) >= epoch_ms($range_start) - $hearing)
        using (icao24)
    left join (select icao24, observation_time, data_faults as past_faults from enriched.position_faults) using (icao24, observation_time)
    where contains(past_faults, 'too_slow') is not true
    window track as (partition by icao24 order by ms)
),

steps as (
    select
        *,
        {latitude: latitude, longitude: longitude, velocity: velocity, fix_ms: fix_ms, is_doubted: is_doubted} as fix,
        lag(fix) over track as fix_before,
        is_frozen is not true and ms - lag(ms) over track <= $hearing and cannot_both_be(fix, fix_before) as is_jump
    from positions
    window track as (partition by icao24, is_frozen is true order by ms)
),

parts as (
    select *, period_of(ms, $period_minutes) as period, count(*) filter (is_jump) over (partition by icao24 order by ms) as part
    from steps
),

jumps as (
    select
        icao24, ms as jump_ms, part as later_part, fix as later, fix_before as earlier,
        unnest(periods_between(ms - $hearing, ms + $hearing, $period_minutes)) as period
    from (
        from parts
        where is_jump and is_doubted
        qualify ms = min(ms) over (partition by icao24, floor_to(ms, $slot))
    )
    where ms >= epoch_ms($range_start) - $hearing
),

-- 1 speaks for the later part, and -1 for the earlier. One that is joined to neither speaks for the only one that it can reach.
votes as (
    select
        icao24, jump_ms, later, earlier,
        arg_min(if(is_weak, $weak_weight, 1), ms) as weight,
        case part
            when later_part then 1
            when later_part - 1 then -1
            else arg_min(cannot_both_be(fix, earlier)::integer - cannot_both_be(fix, later)::integer, ms)
        end as side
    from jumps
    join (from parts where is_frozen is not true qualify ms = min(ms) over (partition by icao24, part, floor_to(ms, $slot))) using (icao24, period)
    where abs(ms - jump_ms) <= $hearing
    group by icao24, jump_ms, later, earlier, later_part, part, floor_to(fix_ms, $slot)
),

rulings as (
    select
        icao24,
        jump_ms,
        case
            when for_later > $overturn * for_earlier then later
            when for_earlier > $overturn * for_later or not earlier.is_doubted then earlier
        end as believed
    from (
        select icao24, jump_ms, later, earlier, sum(if(side > 0, weight, 0)) as for_later, sum(if(side < 0, weight, 0)) as for_earlier
        from votes
        group by all
    )
),

-- Being true takes more than being possible: it has to be in the part that is believed.
judged as (
    select
        icao24, observation_time, callsign, latitude, longitude, past_faults, is_doubted,
        max(distance_km(latitude, longitude, believed.latitude, believed.longitude)) filter (not is_believed and cannot_both_be(fix, believed)) as jump_km,
        bool_or(is_believed) as is_cleared
    from (
        select *, part = later_part - (believed != later)::integer as is_believed
        from jumps
        join rulings using (icao24, jump_ms)
        join parts using (icao24, period)
        where believed is not null and abs(ms - jump_ms) <= $hearing and observation_time >= $range_start
    )
    group by all
)

select * exclude (is_doubted, is_cleared) from judged where if(is_doubted, is_cleared and jump_km is null, jump_km is not null)
