-- An aircraft's latest row among the newest 5 minutes of data.
--
-- time: observation_time
-- rows_from: enriched.flights_weather
-- newest: $latest_window
-- look_back: 15m of enriched.flight_features
-- uses: usage/steps/worst_hazards
--
-- columns: * from enriched.flights_weather
-- columns: trajectory_phase, ml_anomaly_score, ml_is_anomaly, ml_anomaly_reason from enriched.flight_features
-- column: hazard text: The worst SIGMET hazard that it is inside or approaching
-- column: hazard_status text: inside or approaching
-- columns: minutes_to_entry, sigmet_id from enriched.flight_hazards

with latest as (
    select icao24, max(observation_time) as observation_time
    from enriched.flights_weather
    group by icao24
),

-- A repeated position has no features of its own, and takes those of the last fresh one.
latest_fresh as (
    select icao24, max(observation_time) as observation_time
    from enriched.flight_features
    group by icao24
),

features as (
    select icao24, trajectory_phase, ml_anomaly_score, ml_is_anomaly, ml_anomaly_reason
    from enriched.flight_features
    semi join latest_fresh using (icao24, observation_time)
),

hazards as (
    select icao24, observation_time, hazard, status as hazard_status, minutes_to_entry, sigmet_id
    from worst_hazards
)

select *
from enriched.flights_weather
semi join latest using (icao24, observation_time)
left join features using (icao24)
left join hazards using (icao24, observation_time)
