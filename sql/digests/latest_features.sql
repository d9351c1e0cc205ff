-- What the dashboard shows of each aircraft's latest fresh position.

select icao24, observation_time, trajectory_phase, ml_anomaly_score, ml_is_anomaly, ml_anomaly_reason
from enriched.flight_features
semi join (
    select icao24, max(observation_time) as observation_time from enriched.flight_features group by icao24
) using (icao24, observation_time)
