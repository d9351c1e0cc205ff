-- The newest alert of each kind, for the demo's tour.

select strftime(alert_time, '%H:%M') as utc, callsign, kind, detail
from usage.alerts
qualify row_number() over (partition by kind order by alert_time desc, alert_id) = 1
order by alert_time, kind
