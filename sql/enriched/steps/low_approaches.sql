-- An approach that is given up: lined up, descending and low, and then a lasting climb with no landing.
-- uses: enriched/steps/flight_probes
-- uses: enriched/steps/runway_fits of (from flight_probes where may_go_around) as approach_fits
--
-- let: final_m = 10000
-- let: lowest_point_m = 600: a descent that ends higher is no approach
-- let: stays_up = 4m: it is not on the ground for this long afterwards
-- let: climb_from = 60s: its climb is judged from this long after it until `climb_until`, or failing that later
-- let: climb_until = 210s
-- let: higher_m = 200
-- let: period_minutes = 10

with approaching as (
    select *
    from approach_fits
    where is_lined_up and is_long_enough
        and along_m between -$final_m and length_m and height_m <= $lowest_point_m and abs(above_slope_m) <= $pressure_error_m
    qualify row_number() over (partition by icao24, ms order by across_m + abs(above_slope_m), airport_icao, runway) = 1
),

last_of_approach as (
    select *, unnest(periods_between(ms, ms + $trend, $period_minutes)) as period
    from (from approaching qualify coalesce(lead(ms) over (partition by icao24 order by ms) - ms > $shortest_state, true))
)

-- Most of the next minutes must be higher, so that a few false altitudes prove nothing.
select
    low.icao24,
    low.callsign,
    low.airport_icao,
    low.runway,
    low.ms as time_ms,
    min(later.ms) filter (later.altitude >= low.altitude + $lasting_climb_m) as end_ms,
    low.latitude,
    low.longitude,
    low.height_m,
    low.speed
from low_tracks as later
join last_of_approach as low
    on later.icao24 = low.icao24 and period_of(later.ms, $period_minutes) = low.period and later.ms > low.ms and later.ms <= low.ms + $trend
group by all
having count_if(later.is_ground and later.ms <= low.ms + $stays_up) = 0
    and coalesce(
        median(later.altitude) filter (later.ms - low.ms between $climb_from and $climb_until),
        median(later.altitude) filter (later.ms - low.ms > $climb_until)
    ) >= low.altitude + $higher_m
    and end_ms is not null
    -- One high position that is itself descending is a bad altitude.
    and (count_if(later.altitude >= low.altitude + $higher_m) > 1 or coalesce(max(later.climb), 0) >= $descent_mps)
