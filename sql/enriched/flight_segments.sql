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

with movements as (
    select
        icao24,
        list(epoch_ms(airborne_time) + (kind = 'landing')::integer) as cuts,
        -- A roll on the runway is fast too, and not always flagged as one.
        list(epoch_ms(airborne_time) + if(kind = 'landing', 1, -minutes_in_ms(2))) as rolls
    from work.sighted_manoeuvres
    where kind in ('takeoff', 'landing')
    group by icao24
),

positions as (
    select
        icao24, callsign, latitude, longitude, velocity, true_track,
        epoch_ms(observation_time) as observed_ms,
        epoch_ms(position_time) as ms,
        if(cuts is null, 0, len([cut for cut in cuts if cut <= ms])) as cuts_before
    from enriched.track_points
    left join movements using (icao24)
    where is_airborne(on_ground) and coalesce(velocity >= 25, true)
        and position_time >= $range_start and position_time < $range_end
        and if(rolls is null, true, len([roll for roll in rolls if ms >= roll and ms < roll + minutes_in_ms(2)]) = 0)
),

-- They are sorted once. Each window then takes them in that order, which needs no further sort.
neighbours as (
    select
        *,
        (
            icao24 = lag(icao24) over in_order and cuts_before = lag(cuts_before) over in_order
            and lag(ms) over in_order >= greatest(floor_to(ms, $grain), ms - minutes_in_ms(20))
        ) is not true as is_first,
        ms - lag(ms) over in_order as step_ms,
        lag(latitude) over in_order as from_latitude,
        lag(longitude) over in_order as from_longitude,
        (velocity + lag(velocity) over in_order) / 2 as step_speed,
        radians(turn_between(lag(true_track) over in_order, true_track)) / 2 as half_turn
    from (from positions order by icao24, ms, observed_ms)
    window in_order as ()
),

steps as (
    select
        *,
        row_number() over () as place,
        sum(is_first::integer) over (rows unbounded preceding) as segment,
        -- In a turn, the arc is longer than its chord.
        if(is_first, 0, distance_km(from_latitude, from_longitude, latitude, longitude))
            * if(step_ms <= $short_step and half_turn != 0, half_turn / sin(half_turn), 1) as km
    from neighbours
)

select
    icao24,
    commonest(callsign) as callsign,
    from_epoch_ms(min(ms)) as first_seen,
    from_epoch_ms(max(ms)) as last_seen,
    count(*) as positions,
    arg_min(latitude, place) as first_latitude,
    arg_min(longitude, place) as first_longitude,
    arg_max(latitude, place) as last_latitude,
    arg_max(longitude, place) as last_longitude,
    max(velocity) as top_speed,
    round(greatest(
        distance_km(first_latitude, first_longitude, last_latitude, last_longitude),
        least(sum(km), sum(if(not is_first and step_ms <= $short_step, coalesce(step_speed * step_ms / 1e6, km), km)))
    ), 3) as distance_km
from steps
group by icao24, segment
