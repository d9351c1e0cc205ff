-- How a flight's last positions fit a landing on each runway end nearby, in the columns that end_fits.sql reads.
-- uses: enriched/steps/flight_probes
-- uses: enriched/steps/runway_fits of (from flight_probes where may_land) as landing_fits
--
-- let: longest_final_m = 25000
-- let: short_final_m = 3000: this near, it need not be seen descending
-- let: last_final_m = 5000: a track that ends soon after coming this near, and does not climb, has landed
-- let: slope_widening = 0.01
-- let: touchdown_mps = 70
-- let: way_round = 1.3: one that is not lined up flies this many times its distance
-- let: airliner_approach_mps = 55
-- let: beside_m = 1000: a position this near is at the airport
-- let: threshold_m = 300: a track that ends this near has landed, whether or not the feed goes on
-- let: circuit_reach_m = 12000: an airliner that is this near, and under `circuit_m` plus its slope, has no other place to go
-- let: circuit_m = 450
-- let: circuit_slope = 0.05
-- let: circuit_descent_mps = -1.5

with fits as (
    select
        *,
        coalesce(
            is_lined_up and along_m between -$longest_final_m and length_m
            and coalesce(abs(above_slope_m) <= $pressure_error_m + $slope_widening * distance_m, along_m > -$short_final_m),
            false
        ) as is_aligned
    from landing_fits
    -- A track can end in a few wild positions, so those just before them count too.
    where after_ms is null or is_before_ground or (distance_m <= if(is_lined_up, $last_final_m, $beside_m) and not climbs_later)
)

select
    *,
    'landing' as kind,
    (ms + 1000 * if(is_aligned, $touchdown_m - along_m, $way_round * distance_m) / least(speed, (speed + $touchdown_mps) / 2))::bigint
        as runway_ms,
    is_long_enough and is_slow_enough and not has_not_come_down and if(
        is_aligned,
        coalesce(is_descending or (is_not_climbing and distance_m <= $short_final_m), distance_m <= $short_final_m),
        -- Smoothing can slow an airliner's track before it is down.
        (speed >= $airliner_approach_mps or (airport_size = 'large' and airline_code(callsign) is not null))
        and airport_size != 'small' and height_m <= $circuit_m + $circuit_slope * distance_m and if(
            distance_m <= $beside_m,
            is_not_climbing and height_m <= $pressure_error_m,
            climb < $circuit_descent_mps and distance_m <= $circuit_reach_m
        )
    ) as is_likely,
    distance_m <= $threshold_m as is_certain,
    2 * (not is_aligned)::integer + (airport_size = 'small' and speed >= $airliner_approach_mps)::integer as tier,
    if(
        is_aligned,
        across_m / ($beam_m + $beam_widening * distance_m) + abs(above_slope_m) / $pressure_error_m,
        distance_m / if(airport_size = 'large', 2, 1)
    ) as doubt
from fits
