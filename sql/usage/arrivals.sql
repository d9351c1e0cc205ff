-- A landing, with its time in the terminal area, its level flight and its spacing.
-- These follow EUROCONTROL's performance indicators. The terminal area is a circle around the airport.
--
-- kind: view
-- time: landing_time
-- look_back: 3h
-- look_back: 25h of enriched.movements
-- look_back: 25h of usage.feed_gaps
-- look_back: 50h of usage.legs
-- look_ahead: 10m
-- look_ahead: 25h of usage.feed_gaps
-- let: terminal_nm = 40
-- let: descent_nm = 200: level flight is counted no further out
-- let: km_per_nm = 1.852
-- let: longest_transit = 120m
-- let: longest_entry_step = 7m: between positions further apart, the entry was not seen
-- let: edge_nm = 1: a track that begins this near the circle, as one that was cut to it does, enters where it begins
-- let: cruise_share = 0.9: the descent begins where the aircraft last has this share of its greatest height
-- let: level_fpm = 300
-- let: level_floor_ft = 1800
-- let: longest_level_step = 75s: a longer step can hide level flight
-- let: least_seen_share = 0.9: so much of a descent must be seen in shorter steps
-- let: shortest_spacing = 30s: of two that are closer, one has the wrong runway or time
-- let: longest_spacing = 24h
-- let: longest_unheard = 90s: a landing that was last heard in the air longer before is timed too roughly for a spacing
-- let: rotorcraft = 8: a helicopter's category
--
-- columns: icao24, callsign, airport_icao, runway from enriched.movements
-- column: landing_time timestamp: The best estimate of its time on the runway
-- column: entry_time timestamp: When it first came within 40 NM of the airport; NULL if that was not seen, was over 120 minutes before, or it is a helicopter
-- column: entry_bearing double (°): The direction from the airport to that place, from true north
-- column: transit_minutes double (min): From the entry to the landing
-- column: level_seconds integer (s): Its time at no more than 300 ft/min in the descent as far as it was heard, above 1,800 ft over the airport; NULL without an entry, or if its positions are too far apart
-- column: spacing_seconds integer (s): The time since the previous landing on that runway; NULL under 30 s or over a day, across a gap in coverage or a landing whose runway is unknown, or if either was last heard flying over 90 s before it landed
-- columns: confidence from enriched.movements
-- columns: leg_id from usage.legs

with sequenced as (
    select
        icao24, callsign, airport_icao, runway, confidence,
        movement_time as landing_time,
        epoch_ms(movement_time) as landing_ms,
        if(landing_ms - epoch_ms(airborne_time) <= $longest_unheard, landing_ms, null) as timed_ms,
        lag(timed_ms) over (partition by airport_icao, runway order by landing_ms, icao24) as previous_ms,
        max(if(runway is null, landing_ms, 0)) over (partition by airport_icao order by landing_ms) as unplaced_ms
    from enriched.movements
    where kind = 'landing'
),

landings as (
    select
        landing.*,
        centre.latitude as field_latitude,
        centre.longitude as field_longitude,
        centre.elevation_m as field_m,
        leg_id,
        origin_icao is not null as is_seen_from_takeoff,
        greatest(epoch_ms(first_seen), landing_ms - $longest_transit - $longest_entry_step) as since_ms,
        if(
            previous_ms > greatest(unplaced_ms, epoch_ms(gap_end) - 1)
                and timed_ms - previous_ms between $shortest_spacing and $longest_spacing,
            (timed_ms - previous_ms) // 1000,
            null
        )::integer as spacing_seconds
    from sequenced as landing
    asof left join usage.feed_gaps on landing.landing_time > gap_start
    left join usage.legs as leg
        on leg.icao24 = landing.icao24 and leg.landing_time = landing.landing_time and leg.destination_icao = landing.airport_icao
    left join work.airport_centres as centre on centre.airport_icao = landing.airport_icao
    qualify row_number() over (partition by landing.airport_icao, landing.icao24, landing_ms order by leg_id) = 1
),

positions as (
    select
        landing.* exclude (period),
        category,
        epoch_ms(position_time) as ms,
        distance_km(field_latitude, field_longitude, latitude, longitude) / $km_per_nm as nm,
        bearing(field_latitude, field_longitude, latitude, longitude) as bearing,
        metres_to_feet(baro_altitude - coalesce(field_m, 0)) as height_ft
    from enriched.track_points as point
    right join (select *, unnest(periods_between(least(since_ms, landing_ms), landing_ms, 60)) as period from landings) as landing
        on point.icao24 = landing.icao24 and period_of(epoch_ms(position_time), 60) = period
        and epoch_ms(position_time) between since_ms and landing_ms and is_airborne(on_ground)
),

steps as (
    select
        *,
        ms - lag(ms) over track as step_ms,
        -- The share of this step that was flown outside the circle, if it comes in.
        if(lag(nm) over track > $terminal_nm and nm <= $terminal_nm, (lag(nm) over track - $terminal_nm) / (lag(nm) over track - nm), null) as outside,
        lag(bearing) over track as bearing_before,
        abs(height_ft - lag(height_ft) over track) * 60000 <= $level_fpm * step_ms as is_level,
        max(if(nm <= $descent_nm, height_ft, null)) over arrival as top_ft
    from positions
    window
        arrival as (partition by airport_icao, icao24, landing_ms),
        track as (arrival order by ms, nm)
),

descents as (
    select
        *,
        ms > max(if(height_ft >= $cruise_share * top_ft, ms, null)) over (partition by airport_icao, icao24, landing_ms)
            and height_ft > $level_floor_ft as is_descent,
        step_ms <= $longest_level_step and is_level is not null as is_seen
    from steps
),

arrivals as (
    select
        icao24, callsign, airport_icao, runway, landing_time, spacing_seconds, confidence, leg_id,
        arg_min(nm, ms) >= $terminal_nm - $edge_nm as is_seen_from_outside,
        -- One that is first heard well inside the circle has entered it before.
        case
            when is_seen_from_outside and max(nm) <= $terminal_nm then arg_min({ms: ms, bearing: bearing, step_ms: 0}, ms)
            when is_seen_from_outside or bool_or(is_seen_from_takeoff) then arg_min({
                ms: ms - ((1 - outside) * step_ms)::bigint,
                bearing: bearing_before + outside * turn_between(bearing_before, bearing),
                step_ms: step_ms
            }, ms) filter (outside is not null)
        end as entry,
        bool_or(category = $rotorcraft) is true as is_helicopter,
        coalesce(sum(step_ms) filter (is_descent and is_seen and is_level), 0) as level_ms,
        sum(step_ms) filter (is_descent and is_seen) >= $least_seen_share * sum(step_ms) filter (is_descent) as is_descent_seen
    from descents
    group by icao24, callsign, airport_icao, runway, landing_time, spacing_seconds, confidence, leg_id
)

select
    icao24,
    callsign,
    airport_icao,
    runway,
    landing_time,
    if(has_entry, from_epoch_ms(floor_to(entry.ms, 1000)), null) as entry_time,
    if(has_entry, round(entry.bearing + 360) % 360, null) as entry_bearing,
    round((epoch_ms(landing_time) - epoch_ms(entry_time)) / 60000, 2) as transit_minutes,
    if(has_entry and is_descent_seen, level_ms / 1000, null)::integer as level_seconds,
    spacing_seconds,
    confidence,
    leg_id
from (
    select
        *,
        not is_helicopter and entry.step_ms <= $longest_entry_step
            and epoch_ms(landing_time) - entry.ms <= $longest_transit as has_entry
    from arrivals
)
