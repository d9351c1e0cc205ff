-- The forecasts and reports that hold at some time in the range. Each holds until the next one of its point or
-- station, or until it is too old.
-- uses: enriched/steps/weather_observations

with forecasts as (
    select
        * exclude (weather_kind, fetched_at, extracted_at),
        'forecast' as weather_source,
        lead(weather_time) over (
            partition by latitude, longitude
            order by weather_time, weather_kind = 'current', fetched_at nulls first, elevation desc nulls first
        ) as next_time
    from formatted.weather
),

reports as (
    select
        *,
        'metar' as weather_source,
        lead(weather_time) over (partition by weather_station order by weather_time) as next_time
    from weather_observations
)

select
    * exclude (latitude, longitude, next_time),
    latitude as weather_latitude,
    longitude as weather_longitude,
    -- Of two points at the same distance the lower number wins: the more southern, the more western, a station.
    dense_rank() over (order by latitude, longitude, weather_station nulls last)::integer as point,
    epoch_ms(weather_time) as holds_from,
    least(holds_from + minutes_in_ms($weather_max_age_minutes), epoch_ms(next_time)) as holds_until
from (from forecasts union all by name from reports)
where holds_until > greatest(holds_from, epoch_ms($range_start))
