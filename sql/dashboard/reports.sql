-- A weather report of an airport on the map, with its wind in knots. Of too many, each airport keeps its newest.
-- `airport_reports` and `weather_observations` are the files of sql/enriched/steps/.

select
    airport_icao as airport,
    station,
    epoch_ms(observed_at) as time,
    time + minutes_in_ms($weather_max_age_minutes) as "until",
    weather_code as code,
    wind_direction as "windDirection",
    round(wind_speed_kt) as wind,
    round(wind_gust_kt) as gusts,
    round(visibility_m / 1000, 1) as "visibilityKm",
    round(temperature_c) as temperature,
    flight_category as "flightCategory",
    raw_text as text
from airport_reports
left join weather_observations on weather_station = station and weather_time = observed_at
where airport_icao in (select code from shown_airports)
order by row_number() over (partition by airport_icao order by observed_at desc, station), airport_icao
limit $most
