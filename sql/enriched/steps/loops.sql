-- A full turn in one direction, within 10 minutes and 15 NM, at an airliner's speed and well above the ground.
-- One that goes on gives a row at each position, for the last full turn. Positions must be at most 75 s apart to tell a turn's direction.
-- uses: enriched/steps/low_tracks

with tracks as not materialized (
    from low_tracks where ms between epoch_ms($range_start) and epoch_ms($range_end) + minutes_in_ms(10)
),

turning as (
    select icao24 from tracks where not is_ground and speed >= 60 group by icao24 having sum(abs(turn)) >= 300
),

summed as (
    select
        icao24, callsign, ms, latitude, longitude, altitude, speed,
        sum(coalesce(turn, 0)) over so_far as turned,
        count_if(turn is null or is_ground or speed < 60) over so_far as breaks
    from tracks
    semi join turning using (icao24)
    -- Helicopters and gliders circle, and do not hold.
    where coalesce(category, 0) not in (8, 9)
    window so_far as (partition by icao24 order by ms rows unbounded preceding)
),

ends as (
    select
        *,
        turned - lag(turned) over track as last_turn,
        -- By more than a degree in 3 s.
        abs(last_turn) * 3000 > ms - lag(ms) over track as is_turning
    from summed
    window
        track as (partition by icao24, breaks order by ms),
        recent as (track range minutes_in_ms(10) preceding)
    qualify greatest(turned - min(turned) over recent, max(turned) over recent - turned) >= 300
),

-- One that leaves on another heading than it came has turned less, but it crosses its own path.
spans as (
    select this.icao24, this.callsign, this.ms as end_ms, max(start.ms) as time_ms
    from (select *, unnest(periods_between(ms - minutes_in_ms(10), ms, 5)) as period from ends) as this
    join summed as start
        on start.icao24 = this.icao24 and start.breaks = this.breaks and period_of(start.ms, 5) = period
        and start.ms between this.ms - minutes_in_ms(10) and this.ms
    where (this.is_turning and (this.turned - start.turned) * sign(this.last_turn) >= 350)
        or (abs(this.turned - start.turned) >= 300 and distance_km(this.latitude, this.longitude, start.latitude, start.longitude) <= 3)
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
    from (select *, unnest(periods_between(time_ms, end_ms, 5)) as period from spans) as spans
    join (select *, period_of(ms, 5) as period from summed) using (icao24, period)
    where ms between time_ms and end_ms
    group by icao24, spans.callsign, time_ms, end_ms
),

compact as (
    select
        *,
        middle_latitude as latitude,
        turn_between(0, longitudes[1] + (list_min(eastings) + list_max(eastings)) / 2) as longitude
    from measured
    where round(mean_speed, 6) >= 75 and end_ms - time_ms >= 100000
        and distance_km(south, list_min(eastings), north, list_max(eastings)) <= 28
)

-- A circuit is a full turn too, but it comes down to a runway.
select icao24, callsign, time_ms, end_ms, compact.latitude, compact.longitude, mean_speed as speed
from compact
where lowest_m >= 600 and not exists (
    from reference.runways as runway
    where runway.latitude between compact.latitude - 0.15 and compact.latitude + 0.15
        and distance_km(runway.latitude, runway.longitude, compact.latitude, compact.longitude) < 15
        and lowest_m < runway.elevation_m + 600 and runway.length_m >= 1400
)
