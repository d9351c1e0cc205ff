-- A warning in force. `sigmet_areas` is sql/enriched/steps/sigmet_areas.sql, which applies cancellations.

select
    sigmet_id as id,
    hazard,
    base_ft as "baseFeet",
    top_ft as "topFeet",
    (geometry -> 'coordinates')::double[][][][] as polygons
from formatted.sigmets
semi join (from sigmet_areas where from_ms <= $at_ms and $at_ms < to_ms) as in_force using (sigmet_id)
order by sigmet_id
