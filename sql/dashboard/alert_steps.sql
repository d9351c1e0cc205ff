-- How many alerts began in a step of a replay.

select max(epoch_ms(alert_time)) as time, count(*) as alerts
from usage.alerts
group by ceil(epoch_ms(alert_time) / $step_ms)
order by time
