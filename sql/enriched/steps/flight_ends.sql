-- A position that may be a flight's first or its last, with the time of the position on its other side, if that is on the ground.
-- uses: enriched/steps/probes

select *, if(kind = 'landing', if(is_before_ground, after_ms, null), before_ms) as ground_ms
from (select *, unnest(['takeoff', 'landing']) as kind from probes where not is_ground)
where if(kind = 'landing', may_land, may_take_off)
