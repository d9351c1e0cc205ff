-- A runway end, with its cell of a grid over the Earth.
--
-- let: cells_per_degree = 4

select
    *,
    sin(radians(heading)) as heading_east,
    cos(radians(heading)) as heading_north,
    floor($cells_per_degree * latitude)::integer as cell_y,
    floor($cells_per_degree * (longitude + 360))::integer % (360 * $cells_per_degree) as cell_x
from reference.runways
