-- The start of an alert.
-- A condition holds for an aircraft, and did not in the 15 minutes before. An emergency that long ago rests on a
-- report up to 15 minutes before it, which is new if it differs from one up to 15 minutes before that.
--
-- time: alert_time
-- unique: alert_id, alert_time
-- rows_from: enriched.flights_weather
-- look_back: 15m
-- look_back: 45m of formatted.flights
-- uses: formatted/steps/fresh_codes
-- uses: usage/steps/worst_hazards
--
-- column: alert_id text: Kind, aircraft and time: the same whenever the alert is computed
-- column: alert_time timestamp: The observation at which the condition started
-- columns: icao24, callsign from formatted.flights
-- column: kind text: emergency_squawk, for an emergency that is squawked or declared; sigmet; or high_risk
-- column: detail text: What was seen, for people
-- column: priority text: high for an emergency; low for a SIGMET that is still ahead, or surface weather that cannot touch the aircraft; else normal
-- column: cause_id text: What alerts have in common: a SIGMET's id, a weather point's position, or an aircraft's emergency

-- One report is often a garbled reply, or a pilot dialling through the code.
with emergencies as (
    select icao24, observation_time, squawk, code
    from fresh_codes
    window track as (partition by icao24 order by ms)
    qualify code = lag(code) over track and ms - lag(ms) over track <= $code_memory
),

conditions as (
    select
        icao24,
        observation_time,
        'emergency_squawk' as kind,
        code,
        if(squawk = code, 'Squawk ' || code || ': ', 'Declared: ') || emergency_meaning(code) as detail,
        'high' as priority,
        concat_ws('-', 'squawk', code, icao24) as cause_id
    from emergencies

    union all by name

    select
        icao24,
        observation_time,
        'sigmet' as kind,
        if(status = 'inside', 'Inside ', ceil(minutes_to_entry)::int || ' min from ')
            || hazard || ', SIGMET ' || sigmet_id as detail,
        if(status = 'inside', 'normal', 'low') as priority,
        sigmet_id as cause_id
    from worst_hazards
    where status = 'inside' or $alerts_on_approach

    union all by name

    select
        icao24,
        observation_time,
        'high_risk' as kind,
        'Surface weather risk ' || risk_score || ': ' || risk_factors as detail,
        if(
            not is_airborne(on_ground) or dist_km > $alerts_weather_reach_km
            or baro_altitude - coalesce(elevation, 0) > $alerts_weather_height_m,
            'low',
            'normal'
        ) as priority,
        printf('weather-%.2f,%.2f', weather_latitude, weather_longitude) as cause_id
    from enriched.flights_weather
    anti join enriched.position_faults using (icao24, observation_time)
    where risk_category = 'HIGH' and is_aircraft(category)
        and observation_time >= $range_start - interval 15 minutes
),

starts as (
    select *
    from conditions
    qualify coalesce(
        epoch_ms(observation_time)
            - epoch_ms(lag(observation_time) over (partition by icao24, kind, code order by observation_time))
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
    detail,
    priority,
    cause_id
from callsigns
join starts using (icao24, observation_time)
