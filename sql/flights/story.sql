-- The story that was mounted, in order. The end comes last even where a late report is dated after it.

select * exclude (sequence)
from usage.stories
order by sequence, time, kind, text
