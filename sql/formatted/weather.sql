-- The weather at a point at a time.
-- A value outside what nature allows is NULL, and the rest of its record stays. Open-Meteo gives two places in one model cell
-- the same coordinates, but their own elevation and values.
--
-- path: formatted/open_meteo/weather
-- kind: forecast
-- time: weather_time
-- partition: hour
-- key: latitude, longitude, elevation, weather_time
-- prefer: weather_kind = 'current' desc
-- prefer: fetched_at desc
--
-- columns: latitude, longitude from formatted.flights
-- column: elevation double (m): Height of the weather point
-- column: weather_time timestamp: The time that the weather is for
-- column: temperature_2m double (°C): Air temperature at 2 m
-- column: relative_humidity_2m double (%): Relative humidity at 2 m
-- column: wind_speed_10m double (km/h): Wind speed at 10 m
-- column: wind_gusts_10m double (km/h): Strongest gust at 10 m
-- column: wind_direction_10m double (°): Where the wind at 10 m comes from
-- column: precipitation double (mm per 15 min): Rain, showers and snow
-- column: rain double (mm per 15 min): Rain alone
-- column: cloud_cover double (%): Cloud cover
-- column: weather_code integer: WMO weather code; 95 and above is a thunderstorm
-- column: visibility double (m): Visibility
-- column: weather_kind text: current or hourly: the part of the reply that it is from
-- column: fetched_at timestamp: When it was fetched: live or --at; else the reply's current time
-- columns: extracted_at from formatted.flights

with readings as (
    select
        *,
        -- `current` sums precipitation over 15 minutes, and `hourly` over an hour.
        if(interval_seconds >= 1, interval_seconds, if(weather_kind = 'hourly', 3600, 900)) / 900
            as quarter_hours,
        to_celsius(temperature_2m, temperature_2m_unit) as celsius,
        to_kmh(wind_speed_10m, wind_speed_10m_unit) as speed_kmh,
        to_kmh(wind_gusts_10m, wind_gusts_10m_unit) as gusts_kmh,
        to_millimetres(precipitation, precipitation_unit) / quarter_hours as precipitation_mm,
        to_millimetres(rain, rain_unit) / quarter_hours as rain_mm,
        to_metres(visibility, visibility_unit) as visibility_m
    from staging.weather
)

select
    staged_id,
    latitude,
    longitude,
    if(elevation between -500 and 9000, elevation, null) as elevation,
    weather_time,
    if(celsius between -95 and 65, celsius, null) as temperature_2m,
    if(relative_humidity_2m between 0 and 100, relative_humidity_2m, null) as relative_humidity_2m,
    if(speed_kmh between 0 and 460, speed_kmh, null) as wind_speed_10m,
    if(gusts_kmh between 0 and 460, gusts_kmh, null) as wind_gusts_10m,
    if(wind_direction_10m between 0 and 360, wind_direction_10m, null) as wind_direction_10m,
    if(precipitation_mm between 0 and 250, precipitation_mm, null) as precipitation,
    if(rain_mm between 0 and 250, rain_mm, null) as rain,
    if(cloud_cover between 0 and 100, cloud_cover, null) as cloud_cover,
    if(weather_code between 0 and 99, try_cast(weather_code as integer), null) as weather_code,
    if(visibility_m between 0 and 500000, visibility_m, null) as visibility,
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
