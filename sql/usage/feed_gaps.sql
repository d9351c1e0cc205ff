-- A stretch that the feed did not observe, between two minutes of usage.coverage.
--
-- kind: view
--
-- column: gap_start timestamp: Start of its first minute
-- column: gap_end timestamp: Start of the next minute that was observed
-- column: minutes integer (min): Its length

select
    from_epoch_ms(lag(epoch_ms(minute)) over (order by minute) + 60000) as gap_start,
    minute as gap_end,
    ((epoch_ms(gap_end) - epoch_ms(gap_start)) / 60000)::integer as minutes
from usage.coverage
qualify minutes > 0
