-- The start of an alert.
-- A condition holds for an aircraft, and did not in the 15 minutes before. An emergency that long ago rests on a
-- position up to 15 minutes before it.
--
-- time: alert_time
-- rows_from: enriched.flights_weather
-- look_back: 15m
-- look_back: 30m of enriched.flight_features
-- uses: usage/steps/worst_hazards
--
-- column: alert_id text: Kind, aircraft and time: the same whenever the alert is computed
-- column: alert_time timestamp: The observation at which the condition started
-- columns: icao24, callsign from formatted.flights
-- column: kind text: emergency_squawk, sigmet or high_risk
-- column: detail text: What was seen, for people

with squawking as (
    select icao24
    from enriched.flight_features
    where is_emergency_code(squawk) and observation_time >= $range_start
),

positions as (
    select
        icao24,
        observation_time,
        squawk,
        coalesce(is_emergency_code(squawk) and is_airborne(on_ground), false) as is_emergency
    from enriched.flight_features
    semi join squawking using (icao24)
),

-- One position is often a garbled reply, or a pilot dialling through the code.
emergencies as (
    select icao24, observation_time, squawk
    from positions
    window track as (partition by icao24 order by observation_time)
    qualify is_emergency
        and lag(is_emergency) over track
        and epoch_ms(observation_time) - epoch_ms(lag(observation_time) over track) <= minutes_in_ms(15)
),

conditions as (
    select
        icao24,
        observation_time,
        'emergency_squawk' as kind,
        'Squawk ' || squawk || case squawk
            when '7500' then ': unlawful interference'
            when '7600' then ': radio failure'
            else ': emergency'
        end as detail
    from emergencies

    union all

    select
        icao24,
        observation_time,
        'sigmet',
        if(status = 'inside', 'Inside ', ceil(minutes_to_entry)::int || ' min from ')
            || hazard || ', SIGMET ' || sigmet_id
    from worst_hazards
    where status = 'inside' or $alerts_on_approach

    union all

    select icao24, observation_time, 'high_risk', 'Surface weather risk ' || risk_score || ': ' || risk_factors
    from enriched.flights_weather
    where risk_category = 'HIGH'
),

starts as (
    select *
    from conditions
    qualify coalesce(
        epoch_ms(observation_time)
            - epoch_ms(lag(observation_time) over (partition by icao24, kind order by observation_time))
            > minutes_in_ms($alerts_quiet_minutes),
        true
    )
),

callsigns as (
    select icao24, observation_time, callsign
    from enriched.flights_weather
    where observation_time >= $range_start
)

select
    concat_ws('-', kind, icao24, epoch_ms(observation_time)) as alert_id,
    observation_time as alert_time,
    icao24,
    callsign,
    kind,
    detail
from starts
join callsigns using (icao24, observation_time)
