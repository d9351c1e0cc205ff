-- The weather points that can be nearest to an aircraft, for a one-degree cell and an era of weather_points.sql.
-- It starts empty: enriched/add_weather_choices.sql adds the cells that have traffic.

select
    era_starts,
    era_ends,
    latitude as cell_latitude,
    longitude as cell_longitude,
    [{latitude: latitude, longitude: longitude, x: x, y: y, z: z}] as points
from weather_points
limit 0
