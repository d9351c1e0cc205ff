-- How many rows found no weather and when, and how many of those had some that was recent enough, but too far away.

with moments as (
    select observation_time, count(*) as flights, count(*) - count(weather_time) as without_weather
    from enriched.flights_weather
    group by observation_time
),

weather_times as (
    select weather_time from formatted.weather
    union
    select observed_at from formatted.metars
)

select
    sum(flights) as flights,
    sum(without_weather) as without_weather,
    coalesce(sum(without_weather) filter (
        epoch_ms(observation_time) - epoch_ms(weather_time) < minutes_in_ms($weather_max_age_minutes)
    ), 0) as too_far,
    min(epoch_ms(observation_time)) filter (without_weather > 0) as first_ms,
    max(epoch_ms(observation_time)) filter (without_weather > 0) as last_ms
from moments
asof left join weather_times on observation_time >= weather_time
