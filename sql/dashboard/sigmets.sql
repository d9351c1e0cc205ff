-- A warning that is in force, or that an aircraft is inside or approaching.
-- `sigmet_areas` is sql/enriched/steps/sigmet_areas.sql, which applies cancellations.

select
    sigmet_id as id,
    nullif(concat_ws(' ', coalesce(fir_id, issuer), series), '') as name,
    hazard,
    base_ft as "baseFeet",
    top_ft as "topFeet",
    from_ms as "from",
    -- A cancellation that is still to come is not known yet.
    if(to_ms <= $at_ms, to_ms, epoch_ms(valid_to)) as "to",
    from_ms <= $at_ms and $at_ms < to_ms as "isInForce",
    (geometry -> 'coordinates')::double[][][][] as polygons
from formatted.sigmets
join (select distinct sigmet_id, from_ms, to_ms from sigmet_areas) using (sigmet_id)
where "isInForce" or sigmet_id in (select sigmet_id from shown_aircraft)
order by sigmet_id
