-- An observation inside, or about to enter, a SIGMET.
-- It is about to enter if it will be inside within 10 minutes on its present track, speed and vertical rate.
-- The plane is that of longitude (x) and latitude (y), and `_at` columns are minutes after the observation.
--
-- time: observation_time
-- unique: icao24, observation_time, sigmet_id
-- checked: by verify
-- rows_from: formatted.flights
-- requires: formatted.sigmets
-- look_ahead: 10m of formatted.sigmets
-- uses: enriched/steps/sigmet_areas
--
-- columns: icao24, observation_time from formatted.flights
-- columns: sigmet_id, hazard from formatted.sigmets
-- column: status text: inside; or approaching, on its present track, speed and vertical rate
-- column: minutes_to_entry double (min): Time until it is inside; 0 when it is

with airborne as not materialized (
    select
        icao24,
        observation_time,
        latitude,
        longitude,
        -- In whole feet, so that an aircraft at FL360 is within a top of FL360.
        round(metres_to_feet(baro_altitude)) as altitude_ft,
        metres_to_feet(coalesce(vertical_rate, 0)) * 60 as climb_ft_per_minute,
        radians(coalesce(true_track, 0)) as track,
        -- Without a track and a speed, only the present is known.
        if(true_track is null or velocity is null, 0, $hazards_horizon_minutes) as horizon_at,
        coalesce(velocity, 0) * 60 / 6371000 as radians_per_minute
    from formatted.flights
    anti join enriched.position_faults using (icao24, observation_time)
    where is_airborne(on_ground) and is_aircraft(category)
),

-- How far from an area, in degrees of latitude, an aircraft can be and still reach it
reach as (
    select coalesce(degrees(max(radians_per_minute * horizon_at)), 0) as margin from airborne
),

-- The 4° squares within that reach. A copy of each area, a full turn to either side, meets the
-- paths that cross the antimeridian.
surroundings as (
    select
        area_id,
        turn,
        least(180, margin / cos(radians(least(90, greatest(north, -south) + margin)))) as x_margin,
        floor(greatest(west + turn - x_margin, -180) / 4)::int as first_x,
        floor(least(east + turn + x_margin, 180) / 4)::int as last_x,
        floor(greatest(south - margin, -90) / 4)::int as first_y,
        floor(least(north + margin, 90) / 4)::int as last_y
    from sigmet_areas, reach, (values (-360), (0), (360)) as turns(turn)
),

-- One row for each, so that aircraft find their areas by an equality join
squares as (
    select area_id, turn, square_x, unnest(range(first_y, last_y + 1)) as square_y
    from (select *, unnest(range(first_x, last_x + 1)) as square_x from surroundings)
),

-- When the warning is valid and the aircraft is between its base and top
timely as (
    select
        airborne.* exclude (longitude),
        longitude - turn as longitude,
        turn,
        areas.* exclude (edges, from_ms, to_ms, base_ft, top_ft),
        (to_ms - epoch_ms(observation_time)) / 60000 as expires_at,
        nullif(climb_ft_per_minute, 0) as climb,
        greatest(
            0,
            (from_ms - epoch_ms(observation_time)) / 60000,
            (if(climb > 0, base_ft, top_ft) - altitude_ft) / climb
        ) as opens_at,
        least(horizon_at, expires_at, (if(climb > 0, top_ft, base_ft) - altitude_ft) / climb) as closes_at
    from airborne
    join squares on square_x = floor(longitude / 4)::int and square_y = floor(latitude / 4)::int
    join sigmet_areas as areas using (area_id)
    where (climb_ft_per_minute != 0 and altitude_ft is not null)
        or ((base_ft is null or altitude_ft >= base_ft) and (top_ft is null or altitude_ft <= top_ft))
),

-- The great circle ahead is straight enough in this plane, except towards the poles.
legs as (
    select
        *,
        opens_at + (closes_at - opens_at) * leg / leg_count as start_at,
        opens_at + (closes_at - opens_at) * (leg + 1) / leg_count as end_at
    from (
        select *, if(abs(latitude) < 60, 1, 20) as leg_count, unnest(range(leg_count)) as leg
        from timely
        where opens_at <= closes_at and opens_at < expires_at
    )
),

paths as (
    select
        *,
        longitude + longitude_gained(latitude, track, radians_per_minute * start_at) as x,
        if(start_at = 0, latitude, latitude_reached(latitude, track, radians_per_minute * start_at)) as y,
        longitude + longitude_gained(latitude, track, radians_per_minute * end_at) - x as dx,
        latitude_reached(latitude, track, radians_per_minute * end_at) - y as dy
    from legs
),

near as (
    select icao24, observation_time, sigmet_id, hazard, area_id, turn, leg, start_at, end_at, x, y, dx, dy
    from paths
    where greatest(x, x + dx) >= west and least(x, x + dx) <= east
        and greatest(y, y + dy) >= south and least(y, y + dy) <= north
),

edges as (
    select area_id, unnest(edges, recursive := true) from sigmet_areas
),

-- Where a leg's line meets an edge's, as a share of each
meetings as (
    select
        *,
        (y1 > y) != (y2 > y) and x < x1 + (y - y1) * (x2 - x1) / (y2 - y1) as is_due_east,
        nullif(dx * (y2 - y1) - dy * (x2 - x1), 0) as determinant,
        ((x1 - x) * (y2 - y1) - (y1 - y) * (x2 - x1)) / determinant as along_leg,
        ((x1 - x) * dy - (y1 - y) * dx) / determinant as along_edge
    from near
    join edges using (area_id)
),

-- A point is inside when an odd number of edges lie due east of it.
entries as (
    select
        icao24,
        observation_time,
        sigmet_id,
        hazard,
        count_if(is_due_east) % 2 = 1 as starts_inside,
        min(if(along_leg between 0 and 1 and along_edge between 0 and 1, along_leg, null)) as first_crossing,
        if(starts_inside, start_at, start_at + (end_at - start_at) * first_crossing) as entry_at
    from meetings
    group by icao24, observation_time, sigmet_id, hazard, area_id, turn, leg, start_at, end_at
)

select
    icao24,
    observation_time,
    sigmet_id,
    hazard,
    if(min(entry_at) = 0, 'inside', 'approaching') as status,
    -- Rounded up, so that only an aircraft inside has 0.
    ceil(min(entry_at) * 100) / 100 as minutes_to_entry
from entries
where entry_at is not null
group by icao24, observation_time, sigmet_id, hazard
