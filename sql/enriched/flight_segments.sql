-- The part of a flight that falls in one hour.
-- It is cut at take-offs, landings and silences of over 20 minutes. Legs are put together from these, so that no rule reads a day of positions.
-- A position belongs to the hour in which the aircraft was there, though it may be reported up to 5 minutes later.
--
-- time: first_seen
-- grain: 1h
-- partition: hour
-- look_back: 20m of enriched.manoeuvres
-- look_ahead: 20m of enriched.manoeuvres
-- look_ahead: 5m of enriched.track_points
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
-- column: distance_km double (km): Along a line through a position of every 5 minutes

with movements as (
    select
        icao24,
        list(epoch_ms(airborne_time) + (kind = 'landing')::integer) as cuts,
        -- A roll on the runway is fast too, and not always flagged as one.
        list(epoch_ms(airborne_time) + if(kind = 'landing', 1, -minutes_in_ms(2))) as rolls
    from enriched.manoeuvres
    where kind in ('takeoff', 'landing')
    group by icao24
),

positions as (
    select
        icao24, callsign, latitude, longitude, velocity,
        epoch_ms(observation_time) as observed_ms,
        epoch_ms(position_time) as ms,
        if(cuts is null, 0, len([cut for cut in cuts if cut <= ms])) as cuts_before
    from enriched.track_points
    left join movements using (icao24)
    where is_airborne(on_ground) and coalesce(velocity >= 25, true)
        and position_time >= $range_start and position_time < $range_end
        and if(rolls is null, true, len([roll for roll in rolls if ms >= roll and ms < roll + minutes_in_ms(2)]) = 0)
),

pieces as (
    select
        icao24,
        floor_to(ms, $grain) as hour_ms,
        cuts_before,
        commonest(callsign) as callsign,
        min(ms) as first_ms,
        max(ms) as last_ms,
        count(*) as positions,
        arg_min(latitude, observed_ms) as first_latitude,
        arg_min(longitude, observed_ms) as first_longitude,
        arg_max(latitude, observed_ms) as last_latitude,
        arg_max(longitude, observed_ms) as last_longitude,
        max(velocity) as top_speed
    from positions
    group by icao24, hour_ms, cuts_before, floor_to(ms, minutes_in_ms(5))
),

-- They are sorted once. Each window then takes them in that order, which needs no further sort.
steps as (
    select
        *,
        (
            icao24 = lag(icao24) over in_order and hour_ms = lag(hour_ms) over in_order and cuts_before = lag(cuts_before) over in_order
            and first_ms - lag(last_ms) over in_order <= minutes_in_ms(20)
        ) is not true as is_first,
        lag(last_latitude) over in_order as from_latitude,
        lag(last_longitude) over in_order as from_longitude
    from (from pieces order by icao24, first_ms)
    window in_order as ()
),

linked as (
    select
        *,
        sum(is_first::integer) over (rows unbounded preceding) as segment,
        if(positions = 1, 0, distance_km(first_latitude, first_longitude, last_latitude, last_longitude))
            + if(is_first, 0, distance_km(from_latitude, from_longitude, first_latitude, first_longitude)) as km
    from steps
)

select
    icao24,
    commonest(callsign) as callsign,
    from_epoch_ms(min(first_ms)) as first_seen,
    from_epoch_ms(max(last_ms)) as last_seen,
    sum(positions) as positions,
    arg_min(first_latitude, first_ms) as first_latitude,
    arg_min(first_longitude, first_ms) as first_longitude,
    arg_max(last_latitude, first_ms) as last_latitude,
    arg_max(last_longitude, first_ms) as last_longitude,
    max(top_speed) as top_speed,
    round(sum(km), 3) as distance_km
from linked
group by icao24, segment
