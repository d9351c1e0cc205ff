-- A weather point's latest reading, with the airport that it is at; the roughest weather first.
-- Of the world's stations, only those that score one of the aircraft shown are listed.

with forecasts as (
    select *
    from formatted.weather
    -- The reading that flights_weather.sql gives to aircraft.
    qualify row_number() over (
        partition by latitude, longitude
        order by weather_time desc, weather_kind = 'current' desc, fetched_at desc, elevation
    ) = 1
),

stations as (
    select
        weather_latitude as latitude, weather_longitude as longitude, weather_station, weather_time, temperature_2m,
        wind_gusts_10m, precipitation, visibility, cloud_cover, weather_code
    from usage.dashboard
    where weather_station is not null
    qualify row_number() over (partition by weather_station order by weather_time desc) = 1
),

latest as (
    from forecasts
    union all by name
    from stations
),

nearest_airports as (
    select latest.latitude, latest.longitude, coalesce(icao, iata) as code, name
    from latest
    join reference.airports as airport
        on airport.latitude between latest.latitude - km_to_degrees($tracks_airport_radius_km)
            and latest.latitude + km_to_degrees($tracks_airport_radius_km)
    where distance_km(latest.latitude, latest.longitude, airport.latitude, airport.longitude)
        <= $tracks_airport_radius_km
    qualify row_number() over (
        partition by latest.latitude, latest.longitude
        order by distance_km(latest.latitude, latest.longitude, airport.latitude, airport.longitude), code
    ) = 1
)

select
    round(latitude, 3) as latitude,
    round(longitude, 3) as longitude,
    epoch_ms(weather_time) as time,
    round(temperature_2m) as temperature,
    round(wind_gusts_10m) as gusts,
    round(precipitation, 2) as precipitation,
    round(visibility) as visibility,
    round(cloud_cover) as "cloudCover",
    weather_code as code,
    coalesce(weather_station, nearest_airports.code) as "airportCode",
    nearest_airports.name as "airportName"
from latest
left join nearest_airports using (latitude, longitude)
order by coalesce(weather_code >= $risk_storm_code, false) desc, wind_gusts_10m desc, latitude, longitude,
    weather_station
