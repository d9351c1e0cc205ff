-- What the storm did to the flights at its airport, and any emergency, as lines of the demo's tour.

with delayed as (
    from usage.stories
    semi join (from usage.stories semi join storm using (airport_icao) where kind in ('go_around', 'holding')) using (leg_id)
    where kind in ('go_around', 'holding', 'landing')
),

lines as (
    select time, 1 as place, weather as sentence
    from delayed
    qualify weather is distinct from lag(weather) over (order by time, text)

    union all by name

    select time, 2 as place, callsign || text[3:] as sentence, callsign, airport_icao as airport from delayed

    union all by name

    select time, 2 as place, 'Meanwhile, ' || callsign || text[3:] as sentence from usage.stories where kind = 'emergency'
)

select strftime(make_timestamp(epoch_us(time)), '%H:%M') || '  ' || sentence as line, callsign, airport
from lines
where line is not null
order by time, place, sentence
