-- How many rows found no weather, and how many of those had some that was recent enough, but too far away.

with moments as (
    select observation_time, count(*) as flights, count(*) - count(weather_time) as without_weather
    from enriched.flights_weather
    group by observation_time
)

select
    sum(flights) as flights,
    sum(without_weather) as without_weather,
    coalesce(sum(without_weather) filter (
        epoch_ms(observation_time) - epoch_ms(weather_time) < minutes_in_ms($weather_max_age_minutes)
    ), 0) as too_far
from moments
asof left join (select distinct weather_time from formatted.weather) on observation_time >= weather_time
