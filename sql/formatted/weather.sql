-- The weather at a point at a time, in °C, km/h, metres, and millimetres per 15 minutes.

with readings as (
    select
        *,
        -- `current` sums precipitation over 15 minutes, and `hourly` over an hour.
        if(interval_seconds >= 1, interval_seconds, if(weather_kind = 'hourly', 3600, 900)) / 900
            as quarter_hours
    from staging.weather
)

select
    staged_id,
    latitude,
    longitude,
    elevation,
    weather_time,
    to_celsius(temperature_2m, temperature_2m_unit) as temperature_2m,
    relative_humidity_2m,
    to_kmh(wind_speed_10m, wind_speed_10m_unit) as wind_speed_10m,
    to_kmh(wind_gusts_10m, wind_gusts_10m_unit) as wind_gusts_10m,
    wind_direction_10m,
    to_millimetres(precipitation, precipitation_unit) / quarter_hours as precipitation,
    to_millimetres(rain, rain_unit) / quarter_hours as rain,
    cloud_cover,
    try_cast(weather_code as integer) as weather_code,
    to_metres(visibility, visibility_unit) as visibility,
    weather_kind,
    fetched_at,
    extracted_at,
    case
        when latitude is null or longitude is null then 'no position'
        when abs(latitude) > 90 or abs(longitude) > 180 then 'position out of range'
        -- Open-Meteo gives the unit "undefined" to a variable that has no values.
        when (readings.temperature_2m is not null and to_celsius(1, temperature_2m_unit) is null)
            or (readings.wind_speed_10m is not null and to_kmh(1, wind_speed_10m_unit) is null)
            or (readings.wind_gusts_10m is not null and to_kmh(1, wind_gusts_10m_unit) is null)
            or (readings.precipitation is not null and to_millimetres(1, precipitation_unit) is null)
            or (readings.rain is not null and to_millimetres(1, rain_unit) is null)
            or (readings.visibility is not null and to_metres(1, visibility_unit) is null)
            then 'unknown unit'
    end as reason
from readings
