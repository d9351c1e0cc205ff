-- A full turn in one direction, in little time and space, at an airliner's speed and well above the ground.
-- One that goes on gives a row at each position, for the last full turn.
-- uses: enriched/steps/low_tracks
--
-- let: longest_loop = 10m
-- let: shortest_loop = 100s
-- let: widest_km = 28: 15 NM
-- let: full_turn_degrees = 350
-- let: crossing_degrees = 300: enough for one that comes back within `crossing_km` of its own path
-- let: reported_degrees = 180: scattered or lagging positions can seem to turn, so the reported track has to turn this far with them
-- let: reversal_degrees = 135
-- let: crossing_km = 3
-- let: ms_per_degree = 3000: one that takes longer is not turning
-- let: slowest_mps = 60
-- let: slowest_mean_mps = 75
-- let: circuit_height_m = 600: lower than this over a long runway within `circuit_km`, it is flying a circuit
-- let: circuit_km = 15
-- let: circuit_degrees = 0.15: at least that far, in latitude
-- let: circuit_runway_m = 1400
-- let: period_minutes = 5

with tracks as not materialized (
    from low_tracks where ms between epoch_ms($range_start) and epoch_ms($range_end) + $longest_loop
),

-- Those that turn far enough to one side.
turning as (
    select icao24
    from tracks
    where turn != 0 and not is_ground and speed >= $slowest_mps
    group by icao24
    having (sum(abs(turn)) + abs(sum(turn))) / 2 >= $crossing_degrees
),

summed as (
    select
        icao24, callsign, ms, latitude, longitude, altitude, speed,
        sum(coalesce(turn, 0)) over so_far as turned,
        -- Where a stale track catches up, the side that it turned to cannot be told.
        sum(coalesce(if(abs(reported_turn) > $reversal_degrees, abs(reported_turn) * sign(turn), reported_turn), turn, 0)) over so_far as reportedly_turned,
        count_if(turn is null or is_ground or speed < $slowest_mps) over so_far as breaks
    from (
        select *, round(turn_between(lag(true_track) over (partition by icao24 order by ms), true_track))::integer as reported_turn
        from tracks
        semi join turning using (icao24)
        -- Helicopters and gliders circle, and do not hold.
        where coalesce(category, 0) not in (8, 9)
    )
    window so_far as (partition by icao24 order by ms rows unbounded preceding)
),

ends as (
    select
        *,
        turned - lag(turned) over track as last_turn,
        abs(last_turn) * $ms_per_degree > ms - lag(ms) over track as is_turning
    from summed
    window
        track as (partition by icao24, breaks order by ms),
        recent as (track range $longest_loop preceding)
    qualify greatest(turned - min(turned) over recent, max(turned) over recent - turned) >= $crossing_degrees
),

-- One that leaves on another heading than it came has turned less, but it crosses its own path.
spans as (
    select this.icao24, this.callsign, this.ms as end_ms, max(start.ms) as time_ms
    from (select *, unnest(periods_between(ms - $longest_loop, ms, $period_minutes)) as period from ends) as this
    join summed as start
        on start.icao24 = this.icao24 and start.breaks = this.breaks and period_of(start.ms, $period_minutes) = period
        and start.ms between this.ms - $longest_loop and this.ms
    where (this.reportedly_turned - start.reportedly_turned) * sign(this.turned - start.turned) >= $reported_degrees and (
        (this.is_turning and (this.turned - start.turned) * sign(this.last_turn) >= $full_turn_degrees)
        or (abs(this.turned - start.turned) >= $crossing_degrees and distance_km(this.latitude, this.longitude, start.latitude, start.longitude) <= $crossing_km)
    )
    group by all
),

measured as (
    select
        icao24,
        spans.callsign,
        time_ms,
        end_ms,
        -- East of its first position, so that the antimeridian is no edge.
        list(longitude order by ms) as longitudes,
        [turn_between(longitudes[1], east) for east in longitudes] as eastings,
        (min(latitude) + max(latitude)) / 2 as middle_latitude,
        min(latitude) as south,
        max(latitude) as north,
        min(altitude) as lowest_m,
        avg(speed) as mean_speed
    from (select *, unnest(periods_between(time_ms, end_ms, $period_minutes)) as period from spans) as spans
    join (select *, period_of(ms, $period_minutes) as period from summed) using (icao24, period)
    where ms between time_ms and end_ms
    group by icao24, spans.callsign, time_ms, end_ms
),

compact as (
    select
        *,
        middle_latitude as latitude,
        turn_between(0, longitudes[1] + (list_min(eastings) + list_max(eastings)) / 2) as longitude
    from measured
    where round(mean_speed, 6) >= $slowest_mean_mps and end_ms - time_ms >= $shortest_loop
        and distance_km(south, list_min(eastings), north, list_max(eastings)) <= $widest_km
)

select icao24, callsign, time_ms, end_ms, compact.latitude, compact.longitude, mean_speed as speed
from compact
where lowest_m >= $circuit_height_m and not exists (
    from reference.runways as runway
    where runway.latitude between compact.latitude - $circuit_degrees and compact.latitude + $circuit_degrees
        and distance_km(runway.latitude, runway.longitude, compact.latitude, compact.longitude) < $circuit_km
        and lowest_m < runway.elevation_m + $circuit_height_m and runway.length_m >= $circuit_runway_m
)
