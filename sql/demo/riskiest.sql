-- The airborne aircraft with the highest risk, as lines of the demo's tour.

select format(
    '{:8} {:>6} m  {:6} {:>3}  {}',
    callsign, format('{:,}', round(baro_altitude)::integer), risk_category, risk_score,
    replace(replace(risk_factors, '_', ' '), ',', ', ')
) as line
from usage.dashboard
where is_airborne(on_ground) and line is not null
order by risk_score desc, baro_altitude, icao24
limit 3
