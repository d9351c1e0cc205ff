-- The time that the legs whose stories are told take up, in epoch milliseconds. No row if there are none.

select epoch_ms(min(least(takeoff_time, first_seen)))::double as "from", epoch_ms(max(greatest(landing_time, last_seen)))::double as "to"
from told_legs
having count(*) > 0
