-- The opening of the demo's tour.

select unnest([
    format(
        'In this simulated hour, the lake found {} take-offs and {} landings at {} airports.',
        everywhere.takeoffs, everywhere.landings, everywhere.airports
    ),
    format('A storm came to {} ({}). Times are UTC.', storm.name, storm.airport_icao)
]) as line
from storm, (
    select sum(takeoffs) as takeoffs, sum(landings) as landings, count(distinct airport_icao) as airports
    from usage.airport_hours
) as everywhere
