-- A take-off or a landing.
--
-- time: movement_time
-- rows_from: enriched.manoeuvres
--
-- column: movement_time timestamp: The best estimate of its time on the runway
-- column: kind text: takeoff or landing
-- columns: icao24, callsign, airport_icao, runway, runway_heading, is_observed from enriched.manoeuvres
-- column: confidence text: high if it was seen on the ground and flying near the runway; low if it was neither on the ground nor lined up; else medium
-- columns: airborne_time, airborne_distance_km from enriched.manoeuvres

select
    *,
    manoeuvre_time as movement_time,
    case
        when is_observed and airborne_distance_km <= 25 then 'high'
        when is_observed or runway_heading is not null then 'medium'
        else 'low'
    end as confidence
from enriched.manoeuvres
where kind in ('takeoff', 'landing')
