-- An approach that is given up: lined up, descending and low, and then a lasting climb with no landing.
-- uses: enriched/steps/runway_fits

with approaching as (
    select *
    from runway_fits
    where not is_ground and is_dip and is_lined_up and is_long_enough
        and along_m between -10000 and length_m and height_m <= 600 and abs(above_slope_m) <= 330
    qualify row_number() over (partition by icao24, ms order by across_m + abs(above_slope_m), airport_icao, runway) = 1
),

last_of_approach as (
    select *, unnest(periods_between(ms, ms + minutes_in_ms(6), 10)) as period
    from (from approaching qualify coalesce(lead(ms) over (partition by icao24 order by ms) - ms > minutes_in_ms(2), true))
)

-- Most of the next minutes must be higher, so that a few false altitudes prove nothing.
select
    low.icao24,
    low.callsign,
    low.airport_icao,
    low.runway,
    low.ms as time_ms,
    min(later.ms) filter (later.altitude >= low.altitude + 250) as end_ms,
    low.latitude,
    low.longitude,
    low.height_m,
    low.speed
from low_tracks as later
join last_of_approach as low
    on later.icao24 = low.icao24 and period_of(later.ms, 10) = low.period and later.ms > low.ms and later.ms <= low.ms + minutes_in_ms(6)
group by all
having count_if(later.is_ground and later.ms <= low.ms + minutes_in_ms(4)) = 0
    and coalesce(
        median(later.altitude) filter (later.ms - low.ms between 60000 and 210000),
        median(later.altitude) filter (later.ms - low.ms > 210000)
    ) >= low.altitude + 200
    and end_ms is not null
    -- One high position that is itself descending is a bad altitude.
    and (count_if(later.altitude >= low.altitude + 200) > 1 or coalesce(max(later.climb), 0) >= -1)
