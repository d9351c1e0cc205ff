-- The readings that hold at some time in the range. Each holds until its point's next one, or until it is too old.

select
    * exclude (latitude, longitude, weather_kind, fetched_at, extracted_at),
    latitude as weather_latitude,
    longitude as weather_longitude,
    epoch_ms(weather_time) as holds_from,
    least(
        holds_from + minutes_in_ms($weather_max_age_minutes),
        lead(holds_from) over (
            partition by latitude, longitude
            order by weather_time, weather_kind = 'current', fetched_at nulls first, elevation desc nulls first
        )
    ) as holds_until
from formatted.weather
qualify holds_until > greatest(holds_from, epoch_ms($range_start))
