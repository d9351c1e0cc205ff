-- A track as "track" shows it on a terminal.

select
    strftime(time, '%Y-%m-%d %H:%M:%S') as "time (zone)",
    round(latitude, 4) as latitude,
    round(longitude, 4) as longitude,
    round(metres_to_feet(coalesce(baro_altitude, geo_altitude)))::integer as feet,
    round(mps_to_knots(velocity))::integer as knots,
    round(true_track)::integer as track,
    if(on_ground, 'yes', '') as ground
from track
order by time
