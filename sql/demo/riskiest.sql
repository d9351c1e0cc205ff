-- The airborne aircraft with the highest risk, for the demo's tour.

select
    callsign,
    round(baro_altitude) as altitude_m,
    risk_score as risk,
    risk_category as category,
    risk_factors as why
from usage.dashboard
where is_airborne(on_ground)
order by risk_score desc, baro_altitude, icao24
limit 6
