-- An aircraft's latest alert of a kind. `active_time` is an emergency's last report, and the start of any other.

select
    alert.*,
    kind = 'emergency_squawk' as is_emergency,
    greatest(alert_time, if(is_emergency, report.time, null)) as active_time
from usage.alerts as alert
left join (select icao24, max(observation_time) as time from work.emergency_reports group by icao24) as report using (icao24)
qualify row_number() over (partition by icao24, kind order by alert_time desc) = 1
