-- The reading that holds at a weather point or station, with the airport that it is at; the roughest weather first.
-- `weather_readings` is sql/enriched/steps/weather_readings.sql, which gives aircraft their weather too.
-- Of the world's stations, only those are listed that score an aircraft or stand among the traffic.

with traffic as (
    select min(latitude) - 1 as south, max(latitude) + 1 as north, min(longitude) - 1 as west, max(longitude) + 1 as east
    from latest
),

readings as (
    select *, weather_latitude as latitude, weather_longitude as longitude
    from weather_readings
    cross join traffic
    where holds_from <= $at_ms and $at_ms < holds_until and (
        weather_station is null
        or weather_station in (select weather_station from latest)
        or (weather_latitude between south and north and weather_longitude between west and east)
    )
),

-- Each forecast point, once for every degree of latitude in which its airport can be.
points as (
    select
        point,
        latitude,
        longitude,
        km_to_degrees($tracks_airport_radius_km) as reach,
        unnest(range(floor(latitude - reach)::int, floor(latitude + reach)::int + 1)) as band
    from readings
    where weather_station is null
),

nearest_airports as (
    select point, arg_min(code, (km, code)) as code, arg_min_null(name, (km, code)) as name
    from (
        select point, code, name, distance_km(points.latitude, points.longitude, airport.latitude, airport.longitude) as km
        from points
        join known_airports as airport on floor(airport.latitude)::bigint = band
        where abs(airport.latitude - points.latitude) <= reach
    )
    where km <= $tracks_airport_radius_km
    group by point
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
    weather_station is not null as "isStation",
    coalesce(weather_station, nearest_airports.code) as "airportCode",
    nearest_airports.name as "airportName"
from readings
left join nearest_airports using (point)
order by coalesce(weather_code >= $risk_storm_code, false) desc, wind_gusts_10m desc, latitude, longitude, point
