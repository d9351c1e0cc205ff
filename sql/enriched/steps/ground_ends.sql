-- Each position on the ground that comes first after a flight, or last before one: its airport, and the runway that it is on.
-- uses: enriched/steps/ground_probes
-- uses: enriched/steps/runway_fits of ground_probes as ground_fits
--
-- let: flagged_reach_m = 3000: how far from its runways an airport's ground reaches
-- let: unflagged_reach_m = 1500: being slow is less proof, as a helicopter hovers, and a glider stands still in the wind
-- let: larger_airport_m = 500: how much nearer a small airport must be than a larger one
-- let: line_up = 90s: one that faces along a runway this soon before it flies takes off from it

with fits as (
    select
        *,
        distance_m <= if(is_flagged, $flagged_reach_m, $unflagged_reach_m)
            and (is_flagged or coalesce(abs(height_m) <= $pressure_error_m, true)) as is_at_airport,
        {runway: runway, heading: heading} as runway_end
    from ground_fits
    where distance_m <= $flagged_reach_m
)

select
    icao24,
    ms,
    airport_icao,
    min(distance_m) as runway_distance_m,
    arg_min(runway_end, across_m) filter (is_rolling_on_runway(speed, angle, distance_m)) as rolls_on,
    arg_min(runway_end, across_m) filter (is_on_runway(angle, distance_m) and after_ms - ms <= $line_up) as waits_on
from fits
group by icao24, ms, airport_icao
having bool_or(is_at_airport)
qualify row_number() over (
    partition by icao24, ms
    order by min(distance_m - if(airport_size = 'small', 0, $larger_airport_m)) filter (is_at_airport), airport_icao
) = 1
