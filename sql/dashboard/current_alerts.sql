-- An alert that is open, or was active a moment ago.
-- An emergency is open until its aircraft gives another squawk or is on the ground without one. Silence does not end it.

with last_words as (
    select icao24, arg_max_null(emergency_of(squawk, emergency), observation_time) as code
    from formatted.flights
    join (from latest_alerts where is_emergency) using (icao24)
    where observation_time >= active_time
        and (coalesce(squawk, emergency_of(squawk, emergency)) is not null or not is_airborne(on_ground, velocity))
    group by icao24
)

select
    alert.*,
    if(is_emergency, code, null) as code,
    coalesce(case kind
        when 'emergency_squawk' then last_words.code is not null
        when 'sigmet' then hazard_status = 'inside' or (hazard_status = 'approaching' and $alerts_on_approach)
        when 'high_risk' then risk_category = 'HIGH'
    end, false) as is_open,
    latest.icao24 is null and (is_open or not is_emergency) as is_silent
from latest_alerts as alert
left join latest using (icao24)
left join last_words using (icao24)
where is_open or active_time >= $recent_from
