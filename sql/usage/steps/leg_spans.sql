-- Each leg, with the span of time in which what its aircraft does belongs to it.
--
-- let: late_report = 5m: a position may be reported this long after the aircraft was there

select
    *,
    -- Its only position can be on the runway, after it touched down or before it lifted off.
    coalesce(takeoff_time, least(first_seen, landing_time)) as began,
    coalesce(landing_time, greatest(last_seen, takeoff_time)) as ended,
    epoch_ms(least(takeoff_time, first_seen)) - 1000 as from_ms,
    greatest(epoch_ms(landing_time), epoch_ms(last_seen) + $late_report) as to_ms
from usage.legs
