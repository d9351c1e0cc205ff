-- The airport of each position on the ground that comes first after a flight, or last before one.
-- uses: enriched/steps/runway_fits

select icao24, ms, is_flagged, first(airport_icao order by distance_m - if(airport_size = 'small', 0, 500), airport_icao) as airport_icao
from runway_fits
-- Being slow is no proof: a helicopter hovers, and a glider stands still in the wind.
where is_ground and distance_m <= if(is_flagged, 3000, 1500) and (is_flagged or coalesce(abs(height_m) <= 330, true))
group by icao24, ms, is_flagged
