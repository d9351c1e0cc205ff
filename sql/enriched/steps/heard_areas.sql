-- When and where the feed was listening: each 30 s with any position, and the box around those positions.

select
    max(epoch_ms(observation_time)) as ms,
    min(latitude) as south,
    max(latitude) as north,
    min(longitude) as west,
    max(longitude) as east
from enriched.track_points
group by floor_to(epoch_ms(observation_time), 30000)
