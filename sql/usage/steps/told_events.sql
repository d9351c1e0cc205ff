-- A leg's events, and the reports of an emergency code that were too few to make one.
--
-- uses: usage/steps/leg_spans
-- uses: usage/steps/told_airports
-- uses: usage/steps/told_silences

with lone_reports as (
    select icao24, observation_time as event_time, 'squawk' as kind, code || ': ' || emergency_meaning(code) as detail
    from work.emergency_reports as report
    anti join (from enriched.events where kind = 'emergency') as event
        on event.icao24 = report.icao24 and starts_with(event.detail, code) and observation_time between event_time and end_time
),

-- What begins or ends with the first or last position on either side of these may have lasted longer.
unseen as (
    select leg_id, time, end_time from told_silences
    union all
    select leg_id, if(landing_time is null, last_seen, null), if(takeoff_time is null, first_seen, null) from usage.legs
),

happenings as (
    select
        leg_id, kind, airport_icao, runway, detail, landing_time,
        (from unseen select bool_or(epoch_ms(event_time) - epoch_ms(unseen.end_time) between 0 and $late_report) where unseen.leg_id = leg.leg_id)
            and kind = 'emergency' as begins_unseen,
        (from unseen select bool_or(epoch_ms(event.end_time) - epoch_ms(unseen.time) between 0 and $late_report) where unseen.leg_id = leg.leg_id)
            and kind = 'emergency' as ends_unseen,
        -- A return is known when it lands.
        if(kind = 'returned', coalesce(landing_time, end_time), event_time) as time,
        if(kind = 'returned', null, end_time) as until,
        spoken_duration(nullif(epoch_ms(end_time) - epoch_ms(event_time), 0)) as length,
        split_part(detail, ':', 1) as code,
        if(is_emergency_code(code), 'code ' || code || ' (' || emergency_meaning(code) || ')', emergency_meaning(code)) as signal
    from (from enriched.events union all by name from lone_reports) as event
    asof join leg_spans as leg on leg.icao24 = event.icao24 and epoch_ms(event_time) >= from_ms
    where epoch_ms(event_time) <= to_ms
)

select
    leg_id, kind, airport_icao, time,
    until as end_time,
    case kind
        when 'go_around' then concat(
            if(detail = 'training', 'It flies a low approach to ', 'It gives up its approach to '),
            'runway ' || runway || ' at ',
            coalesce(title, airport_icao),
            if(detail = 'training', ', probably for practice.', ', and goes around.')
        )
        when 'holding' then 'It enters a hold, and circles for ' || detail || '.'
        when 'emergency' then concat(
            if(begins_unseen, 'It is already signalling ', 'It signals '),
            signal,
            case
                when ends_unseen then ', and still does ' || length || ' later, when it goes out of sight'
                else ', and does so for ' || length
            end,
            '.'
        )
        when 'squawk' then 'It signals ' || signal || ' in one report alone, which may be garbled or a slip.'
        when 'false_position' then
            coalesce('It reports false positions for ' || length, 'It reports a false position') || ', ' || lower(detail) || '.'
        when 'returned' then 'It is back where it took off, ' || length || ' later.'
    end as text,
    case kind
        when 'go_around' then if(detail = 'training', null, 'go-around')
        when 'holding' then 'held ' || detail
        when 'emergency' then if(is_emergency_code(code), 'emergency ' || code, signal)
        when 'false_position' then 'false position'
        when 'returned' then 'returned'
    end as note
from happenings
left join told_airports using (airport_icao)
