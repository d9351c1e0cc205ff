-- A manoeuvre, dated by the position that shows it. A runway's time can lie 15 minutes from that, which would widen the reach here.
-- This is the one close look at tracks, so that the tables after it can look hours back and ahead at little cost.
-- A row rests on the positions on either side, each up to 15 minutes away. The one before rests on its own past, and the one after
-- may be reported 5 minutes late, and needs 4 more to show that its state lasts.
--
-- time: sighted_time
-- look_back: 30m
-- look_ahead: 24m
-- look_back: 105m of work.altimeter_errors
-- look_ahead: 20m of work.altimeter_errors
-- uses: enriched/steps/runway_movements
-- uses: enriched/steps/low_approaches
-- uses: enriched/steps/loops
--
-- column: sighted_time timestamp: The airborne_time of a take-off or a landing, and the beginning of anything else
-- column: manoeuvre_time timestamp: When it happened, or began
-- column: end_time timestamp: When a low approach had become a climb, or a loop was complete
-- column: kind text: takeoff, landing, low_approach or loop
-- columns: icao24, callsign from formatted.flights
-- column: airport_icao text: The airport, as in reference.runways
-- column: runway text: The runway; NULL where the positions cannot tell
-- column: runway_heading double (°): Its true direction, which can be known where the runway is not, as between parallels
-- column: is_observed boolean: The aircraft was seen both on the ground and in the air
-- column: airborne_time timestamp: A take-off's first position in the air, or a landing's last
-- column: airborne_distance_km double (km): How far from the airport's runways that position was; NULL beyond 40 km
-- column: latitude double (°): A low approach's last descending position, or the middle of a loop
-- column: longitude double (°): The same
-- column: height_m double (m): A low approach's barometric height above the runway
-- column: speed double (m/s): Its speed there, or a loop's mean speed

with found as (
    select *, coalesce(airborne_ms, time_ms) as sighted_ms
    from (
        from runway_movements
        union all by name
        select *, 'low_approach' as kind from low_approaches
        union all by name
        select *, 'loop' as kind from loops
    )
),

-- A callsign is sent less often than a position, so a track's first positions often lack it.
nearest_callsigns as (
    select icao24, sighted_ms, arg_min(callsign, (abs(ms - sighted_ms), ms)) as nearest_callsign
    from low_tracks
    join (select icao24, sighted_ms from found where callsign is null) using (icao24)
    where abs(ms - sighted_ms) <= $trend
    group by icao24, sighted_ms
)

select
    * replace (coalesce(callsign, nearest_callsign) as callsign),
    from_epoch_ms(floor_to(time_ms, 1000)) as manoeuvre_time,
    from_epoch_ms(sighted_ms) as sighted_time,
    from_epoch_ms(end_ms) as end_time,
    from_epoch_ms(airborne_ms) as airborne_time,
    heading as runway_heading,
    round(distance_m / 1000, 1) as airborne_distance_km
from found
left join nearest_callsigns using (icao24, sighted_ms)
