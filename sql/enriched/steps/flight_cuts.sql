-- Where the take-offs and landings of its input cut each aircraft's track into flights. A position at a cut is after it.
-- `rolls` are the beginnings of its times on the runway, in which it is fast too, and not always flagged as on the ground.
--
-- let: roll = 2m

select
    icao24,
    list(epoch_ms(airborne_time) + (kind = 'landing')::integer) as cuts,
    list(epoch_ms(airborne_time) + if(kind = 'landing', 1, -$roll)) as rolls
from $input
where kind in ('takeoff', 'landing')
group by icao24
