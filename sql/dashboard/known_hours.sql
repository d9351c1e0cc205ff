-- A row of usage.airport_hours as it stood at a moment: the stored hours before it, and the part of its own that had passed.

from usage.airport_hours where hour < $hour
union all by name
from hour_so_far where hour = $hour
