-- An aircraft as the page shows it. The names are those of `Aircraft` in src/dashboard/data.ts.
-- Each measure is rounded once, in the unit in which it is shown.

select
    icao24,
    callsign,
    origin_country as "country",
    airline_name as airline,
    airline_code(callsign) as "airlineCode",
    aircraft_type as type,
    registration,
    epoch_ms(observation_time)::double as "observedAt",
    round((epoch_ms(observation_time) - epoch_ms(time_position)) / 1000) as "positionAge",
    round(latitude, 4) as latitude,
    round(longitude, 4) as longitude,
    round(baro_altitude) as altitude,
    round(metres_to_feet(baro_altitude)) as feet,
    round(velocity) as velocity,
    round(mps_to_knots(velocity)) as knots,
    round(vertical_rate, 1) as "verticalRate",
    round(metres_to_feet(vertical_rate) * 60) as "feetPerMinute",
    round(true_track) as track,
    not is_airborne(on_ground, velocity) as "onGround",
    squawk,
    case when weather_time is not null then {
        time: epoch_ms(weather_time)::double,
        station: weather_station,
        code: weather_code
    } end as weather,
    round(dist_km) as "weatherKm",
    risk_score as "riskScore",
    risk_category as "riskCategory",
    risk_factors as "riskFactors",
    coalesce(reasons, []) as "riskReasons",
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
        sigmet: sigmet_id,
        hazard: hazard,
        status: hazard_status,
        "minutesToEntry": ceil(minutes_to_entry)
    } end as hazard,
    is_silent as "isSilent"
from shown_aircraft
left join risk_reasons using (icao24)
order by icao24
