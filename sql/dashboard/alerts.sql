-- A current alert: one whose condition still holds, or that began a moment ago. The most urgent come first.

with latest_alerts as (
    select *
    from usage.alerts
    qualify row_number() over (partition by icao24, kind order by alert_time desc) = 1
),

declared as (
    select icao24, observation_time, emergency from formatted.flights where emergency != 'none'
),

with_state as (
    select
        alert.*,
        coalesce(case kind
            when 'emergency_squawk' then emergency_of(squawk, emergency) is not null
            when 'sigmet' then hazard_status = 'inside' or (hazard_status = 'approaching' and $alerts_on_approach)
            when 'high_risk' then risk_category = 'HIGH'
        end, false) as is_ongoing
    from latest_alerts as alert
    left join latest using (icao24)
    left join declared using (icao24, observation_time)
)

select
    epoch_ms(alert_time) as time,
    icao24,
    callsign,
    kind,
    detail,
    -- The alerts of an earlier release have neither, until they are rebuilt.
    coalesce(priority, if(kind = 'emergency_squawk', 'high', 'normal')) as priority,
    coalesce(cause_id, if(kind = 'emergency_squawk', alert_id, kind)) as cause,
    is_ongoing as "isOngoing"
from with_state
where is_ongoing or alert_time >= $recent_from
order by is_ongoing desc, kind = 'emergency_squawk' desc, alert_time desc, icao24, kind
