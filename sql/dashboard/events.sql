-- A missed approach or a hold. A hold that goes on after `$until` has no length yet. Of too many, the oldest are left out.

select epoch_ms(event_time) as time, kind, icao24, callsign, airport_icao as airport, runway,
    if(kind = 'holding' and end_time <= $until, detail, null) as length
from enriched.events
where kind = 'holding' or (kind = 'go_around' and detail = 'missed_approach')
order by event_time desc, icao24
limit $most
