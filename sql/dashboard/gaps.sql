-- The part of a gap in the feed that lies in the range.

select epoch_ms(greatest(gap_start, $range_start)) as "from", epoch_ms(least(gap_end, $range_end)) as "to"
from usage.feed_gaps
where gap_start < $range_end and gap_end > $range_start
order by gap_start
