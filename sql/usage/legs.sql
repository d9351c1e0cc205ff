-- A flight, as far as it was seen.
-- It runs from a take-off or a first sighting to a landing or a last one. It may be silent for 12 hours, and is followed for 48.
--
-- time: first_seen
-- unique: leg_id
-- check: first_seen <= last_seen
-- checked: by verify
-- partition: day
-- rows_from: enriched.flight_segments
-- look_back: 13h
-- look_ahead: 50h
--
-- column: leg_id text: The aircraft and the time of its first sighting. Late data that adds to its start changes it
-- columns: icao24 from formatted.flights
-- column: callsign text: The callsign that it gave for longest
-- columns: first_seen, last_seen from enriched.flight_segments
-- column: origin_icao text: The airport that it took off from; NULL if that was not seen
-- column: takeoff_time timestamp: When it took off
-- column: takeoff_runway text: The runway, where the positions can tell
-- column: destination_icao text: The airport that it landed at; NULL if that was not seen, or is still to come
-- column: landing_time timestamp: When it landed
-- column: landing_runway text: The runway, where the positions can tell
-- column: distance_km double (km): The distance flown from its first position to its last, holds and circuits included, with a great circle over each silence
-- column: go_arounds integer: Its missed approaches, not those of training; NULL if its positions are too far apart to show one
-- column: holding_minutes double (min): Its time in holds; NULL likewise
-- column: longest_silence_minutes double (min): The longest time unheard, if over 20 minutes. Over such a time, that it is one flight is inferred
-- column: origin_confidence text: The confidence of its take-off in enriched.movements: high, medium or low
-- column: destination_confidence text: That of its landing

with movements as (
    select *, epoch_ms(airborne_time) as ms from enriched.movements
),

cuts as (
    select icao24, list(ms + (kind = 'landing')::integer) as cuts from movements group by icao24
),

-- `cut_ms` is when the last movement before a segment began a flight, or ended one.
segments as (
    select
        segment.*,
        epoch_ms(first_seen) as first_ms,
        epoch_ms(last_seen) as last_ms,
        coalesce(list_max([cut for cut in cuts if cut <= first_ms]), 0) as cut_ms
    from enriched.flight_segments as segment
    left join cuts using (icao24)
),

-- They are sorted once. Each window then takes them in that order, which needs no further sort.
neighbours as (
    select
        *,
        if(icao24 = lag(icao24) over in_order, first_ms - lag(last_ms) over in_order, null) as gap_ms,
        distance_km(lag(last_latitude) over in_order, lag(last_longitude) over in_order, first_latitude, first_longitude) as gap_km
    from (from segments order by icao24, first_ms, last_ms)
    window in_order as ()
),

gaps as (
    select
        *,
        coalesce(
            gap_ms is null or gap_ms > minutes_in_ms(12 * 60)
            or cut_ms > lag(first_ms) over in_order
            or (gap_ms > minutes_in_ms(10) and is_position_jump(gap_km, gap_ms, top_speed))
            -- After a silence it is the same flight only if it has the same callsign, and has come as far as flying on would take it.
            or (gap_ms > minutes_in_ms(20) and (
                coalesce(callsign != lag(callsign) over in_order and least(positions, lag(positions) over in_order) > 1, false)
                or coalesce(callsign != lag(callsign) over in_order and gap_ms > minutes_in_ms(60), false)
                or gap_km * 1e6 / gap_ms < 0.55 * coalesce(least(top_speed, lag(top_speed) over in_order), 200)
            )),
            true
        ) as is_first
    from neighbours
    window in_order as ()
),

placed as (
    select *, last_value(if(is_first, first_ms, null) ignore nulls) over (rows unbounded preceding) as leg_ms
    from gaps
    qualify first_ms <= leg_ms + minutes_in_ms(48 * 60) and leg_ms >= epoch_ms($range_start) and leg_ms < epoch_ms($range_end)
),

flights as (
    select
        icao24,
        leg_ms,
        max(last_ms) as last_ms,
        arg_max(callsign, (positions, callsign)) as callsign,
        round(sum(distance_km + if(is_first, 0, gap_km)), 1) as distance_km,
        max(if(not is_first and gap_ms > minutes_in_ms(20), round(gap_ms / 60000), null)) as longest_silence_minutes,
        sum(positions) as positions,
        max(top_speed) as top_speed,
        -- Fewer positions tell nothing of the polling, as two can be the same stale report.
        min(mean_step_seconds(first_seen, last_seen, positions)) filter (positions >= 5) as step_seconds
    from placed
    group by icao24, leg_ms
),

ends as (
    select
        icao24,
        leg_ms,
        arg_max({time: movement_time, airport: airport_icao, runway: runway, confidence: confidence}, ms) filter (kind = 'takeoff' and ms <= leg_ms) as takeoff,
        arg_min({time: movement_time, airport: airport_icao, runway: runway, confidence: confidence}, ms) filter (kind = 'landing' and ms >= last_ms - minutes_in_ms(5) and ms >= leg_ms) as landing
    from flights
    join movements using (icao24)
    where ms between leg_ms - minutes_in_ms(2) and last_ms + minutes_in_ms(2)
    group by icao24, leg_ms
),

incidents as (
    select
        icao24,
        leg_ms,
        count_if(detail = 'missed_approach') as go_arounds,
        sum(epoch_ms(end_time) - epoch_ms(event_time)) filter (kind = 'holding') / 60000 as holding_minutes
    from flights
    join enriched.events using (icao24)
    where epoch_ms(event_time) between leg_ms - 1000 and last_ms
    group by icao24, leg_ms
)

select
    icao24 || strftime(make_timestamp(leg_ms * 1000), '-%Y%m%dT%H%M%S') as leg_id,
    icao24,
    callsign,
    from_epoch_ms(leg_ms) as first_seen,
    from_epoch_ms(last_ms) as last_seen,
    takeoff.airport as origin_icao,
    takeoff.time as takeoff_time,
    takeoff.runway as takeoff_runway,
    landing.airport as destination_icao,
    landing.time as landing_time,
    landing.runway as landing_runway,
    distance_km,
    counted_go_arounds(go_arounds, step_seconds) as go_arounds,
    counted_holding(holding_minutes, step_seconds) as holding_minutes,
    longest_silence_minutes,
    takeoff.confidence as origin_confidence,
    landing.confidence as destination_confidence
from flights
left join ends using (icao24, leg_ms)
left join incidents using (icao24, leg_ms)
left join cuts using (icao24)
-- An aircraft on the ground can go on reporting its last speed. It gets nowhere, no further than it can taxi,
-- or less than 2% of the way that this speed would take it.
where takeoff is not null or landing is not null or distance_km >= 10 or (
    (distance_km >= greatest(2, 0.02 * top_speed * (last_ms - leg_ms) / 1e6) or distance_km >= 0.5 * top_speed * (last_ms - leg_ms) / 1e6)
    and coalesce(list_min([abs(cut - leg_ms) for cut in cuts]) > minutes_in_ms(30), true)
)
