-- An entry of a shown leg's story, in the order of telling. The page holds it back until `knownAt`.
-- Some sentences tell how long a thing lasted. While it goes on, the page shows `meanwhile`.

select
    leg.number as leg,
    if(kind = 'unseen', null, epoch_ms(time)) as time,
    kind,
    text,
    weather,
    case kind
        when 'holding' then 'It enters a hold.'
        when 'emergency' then 'It signals an emergency.'
        when 'sigmet' then 'It is inside a SIGMET.'
        when 'false_position' then 'It reports false positions.'
    end as meanwhile,
    case
        when meanwhile is not null or kind = 'silence' then epoch_ms(greatest(story.time, end_time))
        -- That a position was the last shows only when no other follows.
        when kind in ('last_seen', 'unseen') then epoch_ms(story.time) + $latest_window
        else epoch_ms(story.time)
    end as "knownAt"
from usage.stories as story
join shown_legs as leg using (leg_id)
order by leg.number, sequence, story.time, kind, text
