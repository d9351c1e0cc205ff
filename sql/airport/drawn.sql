-- The movements whose tracks the page draws: the latest, each with the time in which it can be near the airport.
-- uses: usage/arrivals
-- let: most_tracks = 300
-- let: before_entry = 3m
-- let: near = 20m: without an entry

select
    movement.time, kind, movement.icao24, movement.callsign,
    exists (
        from report.events as event
        where event.icao24 = movement.icao24 and movement.kind = 'landing' and epoch_ms(movement.time) - epoch_ms(event.time) between 0 and $longest_transit
    ) as is_delayed,
    if(kind = 'takeoff', epoch_ms(time), coalesce(epoch_ms(entry_time) - $before_entry, epoch_ms(time) - $near)) as from_ms,
    epoch_ms(time) + if(kind = 'takeoff', $near, 0) as to_ms
from report.movements as movement
left join report.arrivals as arrival on kind = 'landing' and arrival.icao24 = movement.icao24 and landing_time = time
order by time desc, movement.icao24
limit $most_tracks
