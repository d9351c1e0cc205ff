-- The reading that holds at a weather point or station, with the airport that it is at and those that it is nearest to;
-- the roughest weather first.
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
        or weather_station in (select weather_station from shown_aircraft)
        or (weather_latitude between south and north and weather_longitude between west and east)
    )
),

-- Each point, once for every square degree in which its airports can be.
points as (
    select *, unnest(range(floor(longitude - width)::int, floor(longitude + width)::int + 1)) as meridian
    from (
        select
            point,
            weather_station,
            latitude,
            longitude,
            km_to_degrees(greatest($tracks_airport_radius_km, $nearby_km)) as reach,
            least(180, reach / cos(radians(least(90, abs(latitude) + reach)))) as width,
            unnest(range(floor(latitude - reach)::int, floor(latitude + reach)::int + 1)) as band
        from readings
    )
),

pairs as materialized (
    select point, weather_station, code, name, distance_km(points.latitude, points.longitude, airport.latitude, airport.longitude) as km
    from points
    join known_airports as airport
        on floor(airport.latitude)::bigint = band and (floor(airport.longitude)::bigint + 360) % 360 = (meridian + 360) % 360
),

nearest_airports as (
    select point, arg_min(code, (km, code)) as code, arg_min_null(name, (km, code)) as name
    from pairs
    where weather_station is null and km <= $tracks_airport_radius_km
    group by point
),

served as (
    select point, list({ code: code, km: round(km) } order by code) as airports
    from (select code, arg_min(point, (km, point)) as point, min(km) as km from pairs where km <= $nearby_km group by code)
    group by point
)

select
    round(latitude, 3) as latitude,
    round(longitude, 3) as longitude,
    epoch_ms(weather_time) as time,
    round(temperature_2m) as temperature,
    round(wind_direction_10m) as "windDirection",
    round(wind_speed_10m) as wind,
    -- The risk takes a METAR's steady wind for its gusts.
    if(weather_station is null or wind_gusts_10m > wind_speed_10m, round(wind_gusts_10m), null) as gusts,
    round(precipitation, 1) as precipitation,
    round(visibility / 1000, 1) as "visibilityKm",
    round(cloud_cover) as "cloudCover",
    weather_code as code,
    coalesce(weather_code >= $risk_storm_code, false) as "isStorm",
    weather_station is not null as "isStation",
    coalesce(weather_station, nearest_airports.code) as "airportCode",
    nearest_airports.name as "airportName",
    coalesce(served.airports, []) as "nearestTo"
from readings
left join nearest_airports using (point)
left join served using (point)
order by "isStorm" desc, wind_gusts_10m desc, latitude, longitude, point
