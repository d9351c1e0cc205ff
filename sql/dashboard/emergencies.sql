-- The start of an emergency. Of too many, the oldest are left out.

select epoch_ms(alert_time) as time, 'emergency' as kind, icao24, callsign, null as airport, null as runway, null as length
from usage.alerts
where kind = 'emergency_squawk'
order by alert_time desc, icao24
limit $most
