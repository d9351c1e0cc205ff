-- An aircraft as the page shows it. The names are those of `Aircraft` in src/dashboard/data.ts.
-- `latest` holds the rows of usage.dashboard, of the present or of a past moment.

select
    icao24,
    callsign,
    origin_country as "country",
    airline_name as airline,
    aircraft_type as type,
    registration,
    epoch_ms(observation_time)::double as "observedAt",
    round((epoch_ms(observation_time) - epoch_ms(time_position)) / 1000) as "positionAge",
    round(latitude, 4) as latitude,
    round(longitude, 4) as longitude,
    round(baro_altitude, 1) as altitude,
    round(velocity, 1) as velocity,
    round(vertical_rate, 2) as "verticalRate",
    round(true_track) as track,
    not is_airborne(on_ground, velocity) as "onGround",
    squawk,
    case when weather_time is not null then {
        time: epoch_ms(weather_time)::double,
        gusts: wind_gusts_10m,
        precipitation: precipitation,
        visibility: visibility,
        "cloudCover": cloud_cover,
        code: weather_code
    } end as weather,
    round(dist_km) as "weatherKm",
    risk_score as "riskScore",
    risk_category as "riskCategory",
    risk_factors as "riskFactors",
    risk_is_partial as "riskIsPartial",
    trajectory_phase as phase,
    flight_phase as cluster,
    phase_method as "clusterMethod",
    round(anomaly_score, 2) as "anomalyScore",
    round(anomaly_threshold, 2) as "anomalyThreshold",
    is_anomaly as "isAnomaly",
    round(ml_anomaly_score, 2) as "forestScore",
    ml_is_anomaly as "forestIsAnomaly",
    ml_anomaly_reason as "forestReason",
    case when hazard_status is not null then {
        hazard: hazard,
        status: hazard_status,
        "minutesToEntry": round(minutes_to_entry, 1)
    } end as hazard
from latest
where is_aircraft(category) and not is_off_track(data_faults)
order by icao24
