-- How each position that may belong to a take-off, a landing or a go-around lies to each runway end within 40 km.
-- `along_m` counts from the landing threshold in the runway's direction, so it is negative on an approach.
-- uses: enriched/steps/low_tracks

with probes as (
    select
        *,
        -- Half-degree cells: its own, and those around it.
        floor(2 * latitude)::integer + unnest([-1, -1, -1, 0, 0, 0, 1, 1, 1]) as cell_y,
        (floor(2 * longitude)::integer + unnest([-1, 0, 1, -1, 0, 1, -1, 0, 1]) + 720) % 720 as cell_x
    from low_tracks
    where if(
        is_ground,
        (before_ms is not null and not is_after_ground) or (after_ms is not null and not is_before_ground),
        before_ms is null or after_ms is null or is_after_ground or is_before_ground
        or (climb < -1 and (later_gain >= 250 or (is_near_end and speed <= 130)))
    )
),

offsets as (
    select
        probes.* exclude (cell_x, cell_y),
        runway.* exclude (latitude, longitude),
        (probes.latitude - runway.latitude) / km_to_degrees(0.001) as north_m,
        turn_between(runway.longitude, probes.longitude) / km_to_degrees(0.001)
            * cos(radians((probes.latitude + runway.latitude) / 2)) as east_m
    from reference.runways as runway
    join probes on cell_y = floor(2 * runway.latitude)::integer and cell_x = (floor(2 * runway.longitude)::integer + 720) % 720
    where norm(north_m, east_m, 0) <= 40000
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
