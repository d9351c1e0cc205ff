-- How a flight's first position fits a take-off from each runway end nearby, in the columns that end_fits.sql reads.
-- uses: enriched/steps/flight_probes
-- uses: enriched/steps/runway_fits of (from flight_probes where may_take_off) as takeoff_fits
--
-- let: lift_off_share = 0.6: most aircraft leave the ground after this share of the runway, or after `lift_off_m`
-- let: lift_off_m = 1800
-- let: lift_off_mps = 75
-- let: straight_out_m = 12000: how far a departure can still be in line with its runway
-- let: funnel_m = 150: a departure is not guided, so the wind takes it off the centreline sooner than an approach
-- let: funnel_widening = 0.06
-- let: funnel_degrees = 20
-- let: way_out = 1.2: one that has turned has flown this many times its distance, and `turn_m` more
-- let: turn_m = 1000
-- let: over_runway_m = 100
-- let: near_m = 5000: this near, it need not head away, nor the feed have been listening
-- let: departure_reach_m = 20000
-- let: away_degrees = 100: climbs seldom turn back towards the airport
-- let: airliner_climb_mps = 65
-- let: least_gradient = 0.03: less `under_gradient_m`
-- let: under_gradient_m = 300
-- let: most_gradient = 0.25: plus `over_gradient_m`
-- let: over_gradient_m = 500
-- let: usual_gradient = 0.11: plus `usual_start_m`
-- let: usual_start_m = 150
-- let: lowest_m = 100: lower heights tell nothing of the gradient
-- let: turned_doubt = 0.5
-- let: medium_doubt = 0.7: jets leave the larger airport, and the longer runway
-- let: small_doubt = 1.5

with fits as (
    select
        *,
        coalesce(
            along_m + displaced_m >= 0 and distance_m <= $straight_out_m
            and across_m <= $funnel_m + $funnel_widening * distance_m and angle <= $funnel_degrees,
            false
        ) as is_aligned,
        along_m + displaced_m - least($lift_off_share * length_m, $lift_off_m) as flown_m
    from takeoff_fits
)

select
    *,
    'takeoff' as kind,
    (ms - 1000 * if(is_aligned, flown_m, $way_out * distance_m + $turn_m) / least(speed, (speed + $lift_off_mps) / 2))::bigint
        as runway_ms,
    before_ms is null and is_long_enough and (is_climbing or (is_aligned and distance_m <= $over_runway_m and climbs_later))
        and height_m between $least_gradient * distance_m - $under_gradient_m and $most_gradient * distance_m + $over_gradient_m
        and (is_aligned or (
            speed >= $airliner_climb_mps and airport_size != 'small' and distance_m <= $departure_reach_m
            and (distance_m <= $near_m or abs(turn_between(track, degrees(atan2(-east_m, -north_m)))) >= $away_degrees)
        )) as is_likely,
    is_aligned and distance_m <= $near_m as is_certain,
    airport_size != 'large' and not is_certain and airline_code(callsign) is not null and speed > $jet_mps
        and height_m > $usual_gradient * distance_m + $usual_start_m as may_be_from_neighbour,
    0 as tier,
    abs(ln(greatest(height_m, $lowest_m) / ($usual_gradient * distance_m + $usual_start_m)))
        + if(is_aligned, 0, $turned_doubt)
        + if(
            speed < $airliner_climb_mps,
            0,
            case airport_size when 'large' then 0 when 'medium' then $medium_doubt else $small_doubt end
                - ln(coalesce(length_m, $usual_length_m) / $usual_length_m)
        ) as doubt
from fits
