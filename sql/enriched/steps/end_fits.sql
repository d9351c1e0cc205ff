-- How each end of a flight fits a take-off or a landing on each runway end nearby.
-- `is_aligned` says that it is in line with the runway, `runway_ms` when it would be there, and `is_likely` that this
-- is evidence by itself. The best fit has the lowest `tier`, and then the least `doubt`.
-- uses: enriched/steps/takeoffs
-- uses: enriched/steps/landings

select icao24, ms, kind, airport_icao, runway, heading, latitude, longitude, north_m, east_m, distance_m, misfit_m,
    is_aligned, runway_ms, is_likely, is_certain, may_be_from_neighbour, tier, doubt
from (from takeoffs union all by name from landings)
