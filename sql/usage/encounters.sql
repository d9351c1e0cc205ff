-- A flight's stretch in a SIGMET, or near a pilot's report of moderate or worse turbulence or icing.
-- That is what was warned of or reported there, and not what the flight felt. Near is within 50 km, 2,000 ft and the hour after the report.
--
-- kind: view
-- time: start_time
-- look_back: 15m
-- look_back: 50h of usage.legs
-- look_ahead: 50h
-- uses: usage/steps/leg_spans
-- let: interruption = 15m: a stretch goes on over this long without a position in it
--
-- columns: leg_id, icao24, callsign from usage.legs
-- column: start_time timestamp: Its first position there
-- column: end_time timestamp: Its last position there
-- column: source text: sigmet or pirep
-- column: hazard text: As SIGMETs say: TS, TURB, ICE, MTW, VA, TC, CONVECTIVE and others
-- column: severity text: As in formatted.pireps; for a SIGMET, severe if its hazard has degrees, and else NULL
-- columns: sigmet_id from formatted.sigmets
-- column: reported_at timestamp: The time of the pilot's report
-- column: distance_km double (km): The least distance of its positions from the report's place
-- column: raw_text text: The SIGMET or the report

with warnings as (
    select
        sigmet_id,
        min(raw_text) as raw_text,
        min(case when qualifier = 'MOD' then 'moderate' when hazard in ('TURB', 'ICE', 'MTW') then 'severe' end) as severity
    from formatted.sigmets
    group by sigmet_id
),

positions as (
    select *, 'sigmet' as source from enriched.flight_hazards left join warnings using (sigmet_id) where status = 'inside'
    union all by name
    select *, 'pirep' as source from work.pirep_passes
),

in_legs as (
    select
        position.*,
        leg_id,
        callsign,
        epoch_ms(observation_time) as ms,
        (sigmet_id, reported_at, raw_text, hazard) as cause,
        (ms - lag(ms) over (partition by leg_id, cause order by ms) <= $interruption) is not true as is_first
    from positions as position
    asof join leg_spans as leg on leg.icao24 = position.icao24 and epoch_ms(observation_time) >= from_ms
    where ms <= to_ms
)

select
    leg_id, icao24, callsign, start_time,
    max(observation_time) as end_time,
    source, hazard, severity, sigmet_id, reported_at,
    min(distance_km) as distance_km,
    raw_text
from (select *, max(if(is_first, observation_time, null)) over (partition by leg_id, cause order by ms) as start_time from in_legs)
group by all
