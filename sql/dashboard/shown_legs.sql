-- A leg that is under way at some time in the range, or whose emergency may still be open then. Of too many, the longest are kept.
-- An aircraft that has none, such as one that taxies or hovers, gets its track in the range as a leg with no distance.

with legs as (
    from usage.legs
    where first_seen < $range_end and (
        greatest(last_seen, landing_time) >= $range_start
        or (last_seen >= $silent_from and icao24 in (select icao24 from usage.alerts where kind = 'emergency_squawk'))
    )
),

tracks as (
    select icao24 as leg_id, icao24, min(observation_time) as first_seen, max(observation_time) as last_seen
    from enriched.track_points
    anti join legs using (icao24)
    group by icao24
    having count(*) > 1
)

select *, row_number() over (order by icao24, first_seen) as number
from (
    from (from legs union all by name from tracks)
    order by last_seen - first_seen desc, leg_id
    limit $most
)
