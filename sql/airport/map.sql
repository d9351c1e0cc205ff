-- The lines of the page's map. A point is east and north of the airport, in radii of its terminal area.
-- uses: usage/arrivals

with points as (
    select
        if(is_delayed, 'delayed', kind) as kind, time::varchar || drawn.icao24 as line, coalesce(drawn.callsign, drawn.icao24) as name,
        epoch_ms(position_time) as place, latitude, longitude
    from enriched.track_points as point
    join report.drawn as drawn on drawn.icao24 = point.icao24 and epoch_ms(position_time) between from_ms and to_ms
    where is_airborne(on_ground)

    union all by name

    select
        'runway' as kind, runway as line, runway as name, arc as place,
        latitude_reached(latitude, radians(heading), arc) as latitude,
        longitude + longitude_gained(latitude, radians(heading), arc) as longitude
    from reference.runways, unnest([0, radians(km_to_degrees(length_m / 1000))]) as ends(arc)
    where airport_icao = $airport and heading + length_m is not null
),

projected as (
    select
        point.*,
        distance_km(airport.latitude, airport.longitude, point.latitude, point.longitude) / $km_per_nm / $terminal_nm as reach,
        radians(bearing(airport.latitude, airport.longitude, point.latitude, point.longitude)) as angle
    from points as point, report.place as airport
)

select kind, name, list([reach * sin(angle), reach * cos(angle)] order by place) as points, $terminal_nm as radius_nm
from projected
group by kind, line, name
order by list_position(['takeoff', 'landing', 'delayed', 'runway'], kind), line
