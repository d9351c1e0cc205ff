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
-- uses: enriched/steps/flight_cuts of enriched.movements as flight_cuts
--
-- let: longest_silence = 12h
-- let: longest_leg = 48h
-- let: jump_after = 10m: after a longer silence, a place that it cannot have reached is another flight's
-- let: stray_callsign = 1h: for this long, a single position with another callsign proves nothing
-- let: onward_share = 0.55: of the way that its speed, or else `usual_mps`, would take it
-- let: usual_mps = 200
-- let: polling_positions = 5: fewer tell nothing of the polling, as two can be the same stale report
-- let: end_margin = 2m: the position that shows a take-off or a landing can lie this far outside the flight
-- let: early_landing = 5m: a track can run on for this long after its landing
-- let: sure_km = 10: what comes this far has flown
-- let: taxi_km = 2
-- let: least_share = 0.02: of the way that its top speed would take it
-- let: sure_share = 0.5
-- let: taxi_time = 30m: this near a take-off or a landing, a short track is taxiing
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

-- `cut_ms` is when the last movement before a segment began a flight, or ended one.
segments as (
    select
        segment.*,
        epoch_ms(first_seen) as first_ms,
        epoch_ms(last_seen) as last_ms,
        coalesce(list_max([cut for cut in cuts if cut <= first_ms]), 0) as cut_ms
    from enriched.flight_segments as segment
    left join flight_cuts using (icao24)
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
            gap_ms is null or gap_ms > $longest_silence
            or cut_ms > lag(first_ms) over in_order
            or (gap_ms > $jump_after and is_position_jump(gap_km, gap_ms, top_speed))
            -- After a silence it is the same flight only if it has the same callsign, and has come as far as flying on would take it.
            or (is_silence(gap_ms) and (
                coalesce(callsign != lag(callsign) over in_order and least(positions, lag(positions) over in_order) > 1, false)
                or coalesce(callsign != lag(callsign) over in_order and gap_ms > $stray_callsign, false)
                or gap_km * 1e6 / gap_ms < $onward_share * coalesce(least(top_speed, lag(top_speed) over in_order), $usual_mps)
            )),
            true
        ) as is_first
    from neighbours
    window in_order as ()
),

placed as (
    select *, last_value(if(is_first, first_ms, null) ignore nulls) over (rows unbounded preceding) as leg_ms
    from gaps
    qualify first_ms <= leg_ms + $longest_leg and leg_ms >= epoch_ms($range_start) and leg_ms < epoch_ms($range_end)
),

flights as (
    select
        icao24,
        leg_ms,
        max(last_ms) as last_ms,
        arg_max(callsign, (positions, callsign)) as callsign,
        round(sum(distance_km + if(is_first, 0, gap_km)), 1) as distance_km,
        max(if(not is_first and is_silence(gap_ms), round(gap_ms / 60000), null)) as longest_silence_minutes,
        sum(positions) as positions,
        max(top_speed) * (max(segment.last_ms) - leg_ms) / 1e6 as possible_km,
        min(mean_step_seconds(first_seen, last_seen, positions)) filter (positions >= $polling_positions) as step_seconds
    from placed as segment
    group by icao24, leg_ms
),

ends as (
    select
        icao24,
        leg_ms,
        arg_max({time: movement_time, airport: airport_icao, runway: runway, confidence: confidence}, ms) filter (kind = 'takeoff' and ms <= leg_ms) as takeoff,
        arg_min({time: movement_time, airport: airport_icao, runway: runway, confidence: confidence}, ms) filter (kind = 'landing' and ms >= last_ms - $early_landing and ms >= leg_ms) as landing
    from flights
    join movements using (icao24)
    where ms between leg_ms - $end_margin and last_ms + $end_margin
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
left join flight_cuts using (icao24)
-- An aircraft on the ground can go on reporting its last speed. It gets nowhere, no further than it can taxi,
-- or a tiny part of the way that this speed would take it.
where takeoff is not null or landing is not null or distance_km >= $sure_km or (
    (distance_km >= greatest($taxi_km, $least_share * possible_km) or distance_km >= $sure_share * possible_km)
    and coalesce(list_min([abs(cut - leg_ms) for cut in cuts]) > $taxi_time, true)
)
