-- When and where each flight row is, as a unit vector, in the order of formatted.flights.

select
    epoch_ms(observation_time)::double as observed_ms,
    unit_x(latitude, longitude) as x,
    unit_y(latitude, longitude) as y,
    unit_z(latitude) as z
from formatted.flights
