-- How each position that may belong to a take-off, a landing or a go-around lies to each runway end nearby.
-- `along_m` counts from the landing threshold in the runway's direction, so it is negative on an approach.
-- uses: enriched/steps/low_tracks

with probes as (
    select
        *,
        -- The steps that read this one ask for these, so each bound stands here alone.
        speed <= 130 as is_slow_enough,
        climb < -0.5 as is_descending,
        climb < 1 as is_not_climbing,
        climb > 1.5 as is_climbing,
        later_gain >= 250 as climbs_later,
        climb < -1 and earlier_loss >= 100 and climbs_later and speed <= 110 as is_dip,
        -- As on a take-off roll, which is low, slow and lined up too.
        is_descending is not true and (is_after_ground or (earlier_loss < 15 and ms - before_ms <= minutes_in_ms(6)) is true)
            as has_not_come_down,
        -- How far from a runway's end it can be, with 5 km for the runway itself.
        case
            when is_ground then if((before_ms is not null and not is_after_ground) or (after_ms is not null and not is_before_ground), 8, null)
            when is_after_ground or is_before_ground then 40
            when after_ms is null and is_slow_enough and is_not_climbing is not false then if(is_descending, 25, 8)
            when before_ms is null and (is_climbing or climbs_later) then if(is_climbing, 25, 5)
            when is_dip then 10
            when climb < -1 and is_near_end and is_slow_enough then 6
        end as reach_km,
        km_to_degrees(reach_km) as reach_north,
        reach_north / greatest(cos(radians(latitude)), 0.1) as reach_east
    from low_tracks
    -- A movement is at most 15 minutes from its position, which is weighed against those of the next 2.
    where reach_km is not null
        and ms between epoch_ms($range_start) - minutes_in_ms(18) and epoch_ms($range_end) + minutes_in_ms(18)
),

-- The quarter-degree cells in reach.
cells as (
    select *, (unnest(range(floor(4 * (longitude - reach_east))::integer, floor(4 * (longitude + reach_east))::integer + 1)) + 1440) % 1440 as cell_x
    from (
        select *, unnest(range(floor(4 * (latitude - reach_north))::integer, floor(4 * (latitude + reach_north))::integer + 1)) as cell_y
        from probes
    )
),

offsets as (
    select
        probe.* exclude (cell_x, cell_y, reach_north, reach_east, category, vertical_rate, turn, later_gain, earlier_loss),
        runway.* exclude (latitude, longitude),
        (probe.latitude - runway.latitude) / km_to_degrees(0.001) as north_m,
        turn_between(runway.longitude, probe.longitude) / km_to_degrees(0.001)
            * cos(radians((probe.latitude + runway.latitude) / 2)) as east_m
    from reference.runways as runway
    join cells as probe on cell_y = floor(4 * runway.latitude)::bigint and cell_x = (floor(4 * runway.longitude)::bigint + 1440) % 1440
    where norm(north_m, east_m, 0) <= 1000 * reach_km
)

select
    *,
    altitude - elevation_m as height_m,
    east_m * sin(radians(heading)) + north_m * cos(radians(heading)) - displaced_m as along_m,
    abs(east_m * cos(radians(heading)) - north_m * sin(radians(heading))) as across_m,
    abs(turn_between(heading, track)) as angle,
    -- Without a runway, only the airport's middle is known.
    coalesce(
        norm(across_m, along_m + displaced_m - least(greatest(along_m + displaced_m, 0), length_m), 0),
        greatest(norm(north_m, east_m, 0) - 1000, 0)
    ) as distance_m,
    -- How far its track points away from the airport: 0 is straight at it.
    abs(turn_between(track, degrees(atan2(-east_m, -north_m)))) as off_course,
    -- A faster aircraft needs a longer runway.
    coalesce(length_m, 1500) >= case when speed > 90 then 1400 when speed > 60 then 1000 else 0 end as is_long_enough,
    -- Lined up: the beam widens away from the runway, and the slope is 3°. Air pressure moves altitudes by up to 300 m.
    across_m <= 250 + 0.02 * distance_m and angle <= 15 as is_lined_up,
    -- Of runways that cross or fan out, the direction tells more than the place.
    across_m + 15 * angle as misfit_m,
    height_m - 0.052 * greatest(300 - along_m, 0) as above_slope_m
from offsets
