-- A formatted flight row with its weather, risk, phase and anomaly score.
-- `nearest_points` names, row for row, the nearest point in reach that has weather at the time.
-- `phase_models` holds the K-Means of each minute, fitted on steps/phase_sample.sql, with its centroids in
-- order of altitude.
--
-- time: observation_time
-- unique: icao24, observation_time
-- check: risk_score is null or risk_score between 0 and 100
-- checked: by verify
-- rows_from: formatted.flights
-- look_back: 90m of formatted.weather
-- look_back: 90m of formatted.metars
-- uses: enriched/steps/weather_readings
--
-- columns: icao24 to aircraft_type from formatted.flights
-- column: weather_latitude double (°): Latitude of the weather point
-- column: weather_longitude double (°): Longitude of the weather point
-- column: dist_km double (km): Distance to the weather point
-- columns: elevation, weather_time, temperature_2m, relative_humidity_2m, wind_speed_10m from formatted.weather
-- columns: wind_gusts_10m, wind_direction_10m, precipitation, rain, cloud_cover, weather_code from formatted.weather
-- columns: visibility from formatted.weather
-- column: risk_score integer: Surface weather risk, 0 to 100; NULL without weather
-- column: risk_category text: HIGH, MEDIUM, LOW or UNKNOWN
-- column: risk_factors text: What scored, comma-joined; empty when nothing did
-- column: risk_is_partial boolean: Some weather inputs were missing, and scored 0
-- column: flight_phase text: Ground, Takeoff / Landing, Climb / Descent or Cruise
-- column: flight_phase_id integer: 0, 1 or 2 for the airborne phases, in that order
-- column: phase_method text: kmeans or rules
-- column: anomaly_score double (standard deviations): Distance to the nearest centroid of its minute
-- column: anomaly_threshold double (standard deviations): The minute's mean score plus 2σ
-- column: is_anomaly boolean: The score is above the threshold
-- column: weather_source text: The kind of weather point: forecast or metar
-- column: weather_station text: For a METAR, the ICAO code of its station

with flights as (
    select *, epoch_ms(observation_time) as observed_ms
    from formatted.flights positional join nearest_points
),

with_weather as (
    select *, distance_km(latitude, longitude, weather_latitude, weather_longitude) as dist_km
    from flights
    left join weather_readings on point = nearest and observed_ms >= holds_from and observed_ms < holds_until
),

risk_points as (
    select
        *,
        if(weather_code >= $risk_storm_code, $risk_storm_points, 0) as storm_points,
        case
            when wind_gusts_10m > $risk_gusts_severe_kmh then $risk_gusts_severe_points
            when wind_gusts_10m > $risk_gusts_strong_kmh then $risk_gusts_strong_points
            else 0
        end as gust_points,
        case
            when precipitation > $risk_precipitation_heavy_mm or precipitation_tier = 'heavy'
                then $risk_precipitation_heavy_points
            when precipitation > $risk_precipitation_light_mm or precipitation_tier = 'light'
                then $risk_precipitation_light_points
            else 0
        end as precipitation_points,
        case
            when visibility < $risk_visibility_poor_m then $risk_visibility_poor_points
            when visibility < $risk_visibility_reduced_m then $risk_visibility_reduced_points
            else 0
        end as visibility_points,
        case
            when cloud_cover > $risk_cloud_overcast_percent then $risk_cloud_overcast_points
            when cloud_cover > $risk_cloud_broken_percent then $risk_cloud_broken_points
            else 0
        end as cloud_points,
        if(is_airborne(on_ground, velocity) and baro_altitude < $risk_low_altitude_m, $risk_low_altitude_points, 0)
            as altitude_points,
        coalesce(weather_code, wind_gusts_10m, precipitation, visibility, cloud_cover) is not null as has_weather
    from with_weather
),

with_risk as (
    select
        *,
        case when has_weather then least(
            100,
            storm_points + gust_points + precipitation_points + visibility_points + cloud_points + altitude_points
        ) end as risk_score,
        case
            when risk_score is null then 'UNKNOWN'
            when risk_score >= $risk_high_from then 'HIGH'
            when risk_score >= $risk_medium_from then 'MEDIUM'
            else 'LOW'
        end as risk_category,
        case when has_weather then concat_ws(
            ',',
            if(storm_points > 0, 'thunderstorm', null),
            if(gust_points > 0, 'gusts', null),
            if(precipitation_points > 0, 'precipitation', null),
            if(visibility_points > 0, 'low_visibility', null),
            if(cloud_points > 0, 'cloud_cover', null),
            if(altitude_points > 0, 'low_altitude', null)
        ) end as risk_factors,
        case when has_weather then
            weather_code + wind_gusts_10m + visibility + cloud_cover is null
            or (precipitation is null and precipitation_tier is null)
        end as risk_is_partial
    from risk_points
),

-- Distances to the three centroids, in the minute's standard deviations.
with_distances as (
    select
        with_risk.*,
        is_airborne(on_ground, velocity) and velocity + baro_altitude + vertical_rate is not null as has_phase,
        (velocity - velocity_mean) / velocity_scale as v,
        (baro_altitude - altitude_mean) / altitude_scale as a,
        (vertical_rate - rate_mean) / rate_scale as r,
        norm(v - velocity_0, a - altitude_0, r - rate_0) as distance_0,
        norm(v - velocity_1, a - altitude_1, r - rate_1) as distance_1,
        norm(v - velocity_2, a - altitude_2, r - rate_2) as distance_2,
        -- Scaling alone makes all-cruise traffic look separated, hence the span in metres.
        separation >= $phases_min_separation
        and (altitude_2 - altitude_0) * altitude_scale >= $phases_min_altitude_span_m as clusters_are_phases,
        threshold
    from with_risk
    left join phase_models on minute = floor_to(observed_ms, 60000)
),

with_phase as (
    select
        *,
        least(distance_0, distance_1, distance_2) as least_distance,
        case
            when not has_phase then null
            when clusters_are_phases then case least_distance when distance_0 then 0 when distance_1 then 1 else 2 end
            when baro_altitude < $phases_runway_altitude_m and velocity < $phases_runway_velocity_mps then 0
            when baro_altitude > $phases_cruise_altitude_m and abs(vertical_rate) < $phases_level_rate_mps then 2
            else 1
        end as flight_phase_id
    from with_distances
)

select
    *,
    case
        when not is_airborne(on_ground, velocity) then 'Ground'
        when flight_phase_id = 0 then 'Takeoff / Landing'
        when flight_phase_id = 1 then 'Climb / Descent'
        when flight_phase_id = 2 then 'Cruise'
    end as flight_phase,
    case when has_phase then if(clusters_are_phases, 'kmeans', 'rules') end as phase_method,
    -- Rounded, so that an aircraft on its centroid cannot stand out by a rounding error.
    case when has_phase then round(least_distance, 9) end as anomaly_score,
    case when has_phase then round(threshold, 9) end as anomaly_threshold,
    anomaly_score > anomaly_threshold as is_anomaly
from with_phase
