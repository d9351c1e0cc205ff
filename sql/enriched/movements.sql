-- A take-off or a landing, with its airport's latest weather report of the 90 minutes before.
--
-- time: movement_time
-- unique: icao24, movement_time, kind
-- check: kind in ('takeoff', 'landing')
-- checked: by verify
-- rows_from: enriched.manoeuvres
-- look_back: 15m of enriched.manoeuvres
-- look_back: 90m of formatted.metars
-- uses: enriched/steps/airport_reports
--
-- let: same_arrival = 15m
-- let: report_holds = 90m
-- let: sure_within_km = 25: it was seen flying this near the airport on whose ground it was seen
--
-- column: movement_time timestamp: The best estimate of its time on the runway
-- column: kind text: takeoff or landing
-- columns: icao24, callsign, airport_icao, runway, runway_heading, is_observed from enriched.manoeuvres
-- column: confidence text: high if it was seen on the ground and flying near the runway; low if it was neither on the ground nor lined up; else medium
-- columns: airborne_time, airborne_distance_km from enriched.manoeuvres
-- column: metar_time timestamp: When the weather report was made; NULL without one
-- columns: flight_category from formatted.metars
-- column: headwind_kt double (kt): The wind along the runway, negative from behind; NULL if its direction varies, or the runway's is unknown
-- column: crosswind_kt double (kt): The mean wind across the runway, from either side and without gusts; NULL likewise
-- columns: wind_gust_kt from formatted.metars

with movements as (
    select *, manoeuvre_time as movement_time, epoch_ms(manoeuvre_time) as ms
    from enriched.manoeuvres
    where kind in ('takeoff', 'landing')
    window aircraft as (partition by icao24 order by manoeuvre_time, airborne_time, kind)
    -- To land again it has to take off. Without that, it is the same arrival, told twice by bad positions.
    qualify (
        kind = 'landing' and lag((kind, airport_icao)) over aircraft = (kind, airport_icao)
        and ms - lag(ms) over aircraft <= $same_arrival
    ) is not true
),

reported as (
    select movement.*, if(ms - epoch_ms(observed_at) <= $report_holds, metar, null) as report
    from movements as movement
    asof left join airport_reports as metar on metar.airport_icao = movement.airport_icao and movement.movement_time >= metar.observed_at
)

select
    *,
    case
        when is_observed and airborne_distance_km <= $sure_within_km then 'high'
        when is_observed or runway_heading is not null then 'medium'
        else 'low'
    end as confidence,
    report.observed_at as metar_time,
    report.flight_category as flight_category,
    if(report.wind_speed_kt = 0, 0, radians(report.wind_direction - runway_heading)) as wind_angle,
    -- Adding 0 turns -0 into 0.
    round(report.wind_speed_kt * cos(wind_angle), 1) + 0 as headwind_kt,
    round(report.wind_speed_kt * abs(sin(wind_angle)), 1) as crosswind_kt,
    report.wind_gust_kt as wind_gust_kt
from reported
