-- A current alert as the page shows it. The most urgent come first.

select
    epoch_ms(alert_time) as time,
    icao24,
    callsign,
    kind,
    detail,
    code,
    -- The alerts of an earlier release have neither, until they are rebuilt.
    coalesce(priority, if(is_emergency, 'high', 'normal')) as priority,
    coalesce(cause_id, if(is_emergency, alert_id, kind)) as cause,
    is_open as "isOpen",
    is_silent as "isSilent"
from current_alerts
order by is_open desc, is_emergency desc, alert_time desc, icao24, kind
