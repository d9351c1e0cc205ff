-- The part of a flight that falls in one hour.
-- It is cut at take-offs, landings and silences of over 20 minutes. Legs are put together from these, so that no rule reads a day of positions.
-- A position belongs to the hour in which the aircraft was there, though it may be reported up to 5 minutes later.
--
-- time: first_seen
-- grain: 1h
-- unique: icao24, first_seen
-- check: first_seen <= last_seen
-- checked: by verify
-- partition: hour
-- look_back: 3m of work.sighted_manoeuvres
-- look_ahead: 3m of work.sighted_manoeuvres
-- look_ahead: 5m of enriched.track_points
-- uses: enriched/steps/flight_cuts of work.sighted_manoeuvres as flight_cuts
-- let: short_step = 2m: over such a step, the reported speed tells how far it has flown
--
-- columns: icao24 from formatted.flights
-- column: callsign text: The callsign that most of its positions give
-- column: first_seen timestamp: Its first position in the air
-- column: last_seen timestamp: Its last position in the air
-- column: positions integer: How many track points it has
-- column: first_latitude double (°): Latitude of the first
-- column: first_longitude double (°): Longitude of the first
-- column: last_latitude double (°): Latitude of the last
-- column: last_longitude double (°): Longitude of the last
-- column: top_speed double (m/s): The highest speed
-- column: distance_km double (km): Along its positions; or what its reported speed allows, if they are scattered and that is less

with positions as (
    select
        icao24, callsign, latitude, longitude, velocity, true_track,
        epoch_ms(observation_time) as observed_ms,
        epoch_ms(position_time) as ms,
        if(cuts is null, 0, len([cut for cut in cuts if cut <= ms])) as cuts_before
    from enriched.track_points
    left join flight_cuts using (icao24)
    where is_airborne(on_ground) and coalesce(is_fast_enough_to_fly(velocity), true)
        and position_time >= $range_start and position_time < $range_end
        and if(rolls is null, true, len([roll for roll in rolls if ms >= roll and ms < roll + $roll]) = 0)
),

-- They are sorted once. Each window then takes them in that order, which needs no further sort.
neighbours as (
    select
        *,
        (
            icao24 = lag(icao24) over in_order and cuts_before = lag(cuts_before) over in_order
            and lag(ms) over in_order >= floor_to(ms, $grain) and not is_silence(ms - lag(ms) over in_order)
        ) is not true as is_first,
        ms - lag(ms) over in_order as step_ms,
        norm(x - lag(x) over in_order, y - lag(y) over in_order, z - lag(z) over in_order) as chord,
        (velocity + lag(velocity) over in_order) / 2 as step_speed,
        radians(turn_between(lag(true_track) over in_order, true_track)) / 2 as half_turn
    from (
        select *, unit_x(latitude, longitude) as x, unit_y(latitude, longitude) as y, unit_z(latitude) as z
        from (from positions order by icao24, ms, observed_ms)
    )
    window in_order as ()
),

steps as (
    select
        *,
        sum(is_first::integer) over (rows unbounded preceding)::integer as segment,
        lead(is_first, 1, true) over () as is_last,
        -- In a turn, the arc is longer than its chord.
        if(is_first, 0, 2 * 6371 * asin(at_most_one(chord / 2)))
            * if(step_ms <= $short_step and half_turn != 0, half_turn / sin(half_turn), 1) as km
    from neighbours
),

by_callsign as (
    select
        segment,
        callsign,
        any_value(icao24) as icao24,
        min(ms) as first_ms,
        max(ms) as last_ms,
        count(*) as positions,
        max(if(is_first, latitude, null)) as first_latitude,
        max(if(is_first, longitude, null)) as first_longitude,
        max(if(is_last, latitude, null)) as last_latitude,
        max(if(is_last, longitude, null)) as last_longitude,
        max(velocity) as top_speed,
        sum(km) as measured_km,
        sum(if(not is_first and step_ms <= $short_step, coalesce(step_speed * step_ms / 1e6, km), km)) as allowed_km
    from steps
    group by segment, callsign
)

select
    any_value(icao24) as icao24,
    arg_min(callsign, (-positions, callsign)) as callsign,
    from_epoch_ms(min(first_ms)) as first_seen,
    from_epoch_ms(max(last_ms)) as last_seen,
    sum(positions) as positions,
    max(columns('_(latitude|longitude)$')),
    max(top_speed) as top_speed,
    round(greatest(
        distance_km(max(first_latitude), max(first_longitude), max(last_latitude), max(last_longitude)),
        least(sum(measured_km), sum(allowed_km))
    ), 3) as distance_km
from by_callsign
group by segment
