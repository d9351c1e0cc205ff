-- Something that happened in flight.
-- A hold or a false stretch is followed for 2 hours at most, and a hold's landing for an hour after that.
--
-- time: event_time
-- unique: icao24, event_time, kind, detail
-- check: end_time is null or end_time >= event_time
-- checked: by verify
-- partition: day
-- look_back: 1h
-- look_ahead: 3h
-- look_ahead: 6h of work.emergency_reports
-- uses: enriched/steps/track_faults
-- uses: enriched/steps/emergencies
-- uses: enriched/steps/returns
--
-- let: jet_approach_mps = 60
-- let: slowest_airliner_mps = 50
-- let: most_tries = 2: within `tries_within` on either side
-- let: tries_within = 45m
-- let: circuit = 7m: the longest way round to the same runway
-- let: just_left = 20m
-- let: loop_gap = 1m: loops this near are parts of one hold
-- let: false_gap = 10m: and false positions this near are parts of one stretch
-- let: longest_stretch = 110m: its last part begins within this time
-- let: turn_before = 5m: a loop that begins from this long before a go-around until `turn_after` it is its way round
-- let: turn_after = 4m
-- let: hold_to_landing = 59m
--
-- column: event_time timestamp: When it began; for a go-around, the last position that was still descending; for a return, the take-off
-- column: end_time timestamp: When it ended; for a go-around, when the aircraft had climbed 250 m
-- column: kind text: go_around, holding, false_position, emergency or returned
-- columns: icao24, callsign from formatted.flights
-- column: airport_icao text: The airport of a go-around or a return; or where the aircraft landed after a hold, once it has
-- columns: runway from enriched.manoeuvres
-- column: latitude double (°): Where it began; for a hold, the middle of its first loop; for a false position, the false one
-- column: longitude double (°): The same
-- column: detail text: For a go-around: missed_approach, or training for circuits and calibration. Otherwise a few words for people

with manoeuvres as (
    select *, epoch_ms(manoeuvre_time) as ms, epoch_ms(end_time) as end_ms from enriched.manoeuvres
),

-- An airliner has two of these: an airline's callsign, a jet's speed, a large airport. It soon gives up,
-- its tries are further apart than a circuit, and it has not only just left the airport. The others are taken to be practising.
go_arounds as (
    select
        this.* exclude (kind, is_large),
        'go_around' as kind,
        if(
            is_airline_flight(this.callsign, is_large)::integer + (this.speed >= $jet_approach_mps)::integer + is_large::integer < 2
            or this.speed < $slowest_airliner_mps or (
                select count_if(other.kind = 'low_approach') > $most_tries
                    or bool_or(other.kind = 'low_approach' and abs(other.ms - this.ms) between 1 and $circuit)
                    or bool_or(other.kind = 'takeoff' and other.airport_icao = this.airport_icao and other.ms between this.ms - $just_left and this.ms)
                from manoeuvres as other
                where other.icao24 = this.icao24 and abs(other.ms - this.ms) <= $tries_within
            ),
            'training',
            'missed_approach'
        ) as detail
    from (
        select *, airport_icao in (from large_airports) as is_large
        from manoeuvres
        where kind = 'low_approach'
    ) as this
),

parts as (
    select 'holding' as kind, icao24, callsign, latitude, longitude, ms, end_ms, $loop_gap as gap_ms
    from manoeuvres as this
    where kind = 'loop' and not exists (
        from go_arounds
        where go_arounds.icao24 = this.icao24 and this.ms - go_arounds.ms between -$turn_before and $turn_after
    )

    union all by name

    select
        'false_position' as kind, icao24, callsign, latitude, longitude, jump_km,
        epoch_ms(observation_time) as ms, ms as end_ms, $false_gap as gap_ms
    from track_faults
    where regexp_matches(data_faults, 'position_jump|too_slow')
),

placed as (
    select *, max(if(is_first, ms, null)) over so_far as first_ms
    from (
        select
            *,
            coalesce(
                ms > gap_ms + max(end_ms) over (partition by kind, icao24 order by ms, end_ms rows between unbounded preceding and 1 preceding),
                true
            ) as is_first
        from parts
    )
    window so_far as (partition by kind, icao24 order by ms, end_ms rows unbounded preceding)
),

stretches as (
    select
        kind,
        icao24,
        first_ms as ms,
        max(end_ms) as end_ms,
        first(callsign order by placed.ms, end_ms) as callsign,
        first(latitude order by placed.ms, end_ms) as latitude,
        first(longitude order by placed.ms, end_ms) as longitude,
        max(jump_km) as jump_km
    from placed
    where placed.ms <= first_ms + $longest_stretch
    group by kind, icao24, first_ms
),

holds as (
    select
        *,
        (
            select first(landing.airport_icao order by landing.ms)
            from manoeuvres as landing
            where landing.icao24 = stretch.icao24 and landing.kind = 'landing'
                and landing.ms between stretch.end_ms and stretch.end_ms + $hold_to_landing
        ) as airport_icao,
        round((end_ms - ms) / 60000)::integer || ' min' as detail
    from stretches as stretch
    where kind = 'holding'
),

-- A speed or an altitude can be wrong where the position is right, so it takes a jump.
false_positions as (
    select *, 'Up to ' || round(jump_km)::integer || ' km from its track' as detail
    from stretches
    where kind = 'false_position' and jump_km is not null
)

select * exclude (end_time), from_epoch_ms(ms) as event_time, from_epoch_ms(end_ms) as end_time
from (
    from go_arounds
    union all by name from holds
    union all by name from false_positions
    union all by name from emergencies
    -- Those who practise come back on purpose.
    union all by name from returns where not exists (
        from go_arounds where go_arounds.icao24 = returns.icao24 and go_arounds.ms between returns.ms and returns.end_ms
    )
)
