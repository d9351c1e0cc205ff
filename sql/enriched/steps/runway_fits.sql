-- How each position of its input lies to each runway end within its `reach_km`; or only to those of its `at_airport`, if it has one.
-- `along_m` counts from the landing threshold in the runway's direction, so it is negative on an approach.
-- uses: enriched/steps/runway_cells
--
-- let: airport_radius_m = 1000: stands in for the runways of an airport that has only its middle located
-- let: usual_length_m = 1500: stands in for a length that is not known
-- let: jet_mps = 90: a faster aircraft needs `jet_runway_m`
-- let: jet_runway_m = 1400
-- let: turboprop_mps = 60: a faster aircraft needs `turboprop_runway_m`
-- let: turboprop_runway_m = 1000
-- let: beam_m = 250: how far beside the centreline an aircraft is lined up, at the runway
-- let: beam_widening = 0.02
-- let: beam_degrees = 15
-- let: metres_per_degree = 15: of runways that cross or fan out, the direction tells more than the place
-- let: glide_slope = 0.052: 3°
-- let: touchdown_m = 300: how far beyond the threshold the slope meets the runway
-- let: pressure_error_m = 330: how far the weather can move a barometric altitude
-- let: pressure_holds = 90m: how long a report of unusual pressure corrects it

with reaches as (
    select *, km_to_degrees(reach_km) as reach_north, reach_north / greatest(cos(radians(latitude)), 0.1) as reach_east
    from $input
),

cell_rows as (
    select *, unnest(generate_series(
        floor($cells_per_degree * (latitude - reach_north))::integer, floor($cells_per_degree * (latitude + reach_north))::integer
    )) as cell_y
    from reaches
    where at_airport is null
),

cells as (
    select *, unnest(generate_series(
        floor($cells_per_degree * (longitude - reach_east + 360))::integer, floor($cells_per_degree * (longitude + reach_east + 360))::integer
    )) % (360 * $cells_per_degree) as cell_x
    from cell_rows
),

pairs as (
    select probe.* exclude (cell_y, cell_x), runway.* rename (latitude as runway_latitude, longitude as runway_longitude)
    from cells as probe
    join runway_cells as runway using (cell_y, cell_x)
    where abs(probe.latitude - runway.latitude) <= reach_north

    union all by name

    select probe.*, runway.* rename (latitude as runway_latitude, longitude as runway_longitude)
    from reaches as probe
    join runway_cells as runway on airport_icao = at_airport
),

-- The offset keeps the filter on these values. DuckDB would otherwise work them out twice more for it.
offsets as (
    from (
        select
            *,
            (latitude - runway_latitude) / km_to_degrees(0.001) as north_m,
            turn_between(runway_longitude, longitude) / km_to_degrees(0.001) * cos(radians((latitude + runway_latitude) / 2)) as east_m
        from pairs
        offset 0
    )
    where norm(north_m, east_m, 0) <= 1000 * reach_km
),

pressures as (
    select
        airport_icao as reporting_icao,
        error_m,
        epoch_ms(observed_at) as reported_ms,
        least(reported_ms + $pressure_holds, lead(reported_ms) over (partition by airport_icao order by reported_ms)) as replaced_ms
    from work.altimeter_errors
)

select
    *,
    altitude - elevation_m - coalesce(error_m, 0) as height_m,
    east_m * heading_east + north_m * heading_north - displaced_m as along_m,
    abs(east_m * heading_north - north_m * heading_east) as across_m,
    abs(turn_between(heading, track)) as angle,
    coalesce(
        norm(across_m, along_m + displaced_m - least(greatest(along_m + displaced_m, 0), length_m), 0),
        greatest(norm(north_m, east_m, 0) - $airport_radius_m, 0)
    ) as distance_m,
    coalesce(length_m, $usual_length_m) >= case
        when speed > $jet_mps then $jet_runway_m when speed > $turboprop_mps then $turboprop_runway_m else 0
    end as is_long_enough,
    across_m <= $beam_m + $beam_widening * distance_m and angle <= $beam_degrees as is_lined_up,
    across_m + $metres_per_degree * angle as misfit_m,
    height_m - $glide_slope * greatest($touchdown_m - along_m, 0) as above_slope_m
from offsets
left join pressures on reporting_icao = airport_icao and ms >= reported_ms and ms < replaced_ms
