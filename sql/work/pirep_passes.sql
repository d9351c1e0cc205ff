-- A track point near a report of moderate or worse turbulence or icing, soon after it was made.
--
-- time: observation_time
-- partition: day
-- rows_from: enriched.track_points
-- requires: formatted.pireps
-- look_back: 1h of formatted.pireps
-- let: near_km = 50
-- let: near_ft = 2000
-- let: soon = 1h
--
-- columns: icao24, observation_time from formatted.flights
-- column: reported_at timestamp: The time of the report
-- column: raw_text text: The report
-- column: hazard text: TURB or ICE, as SIGMETs say
-- column: severity text: As in formatted.pireps
-- column: distance_km double (km): From the report's place

with hazards as (
    select *, unnest([
        {hazard: 'TURB', severity: turbulence, base_ft: turbulence_base_ft, top_ft: turbulence_top_ft},
        {hazard: 'ICE', severity: icing, base_ft: icing_base_ft, top_ft: icing_top_ft}
    ], recursive := true)
    from formatted.pireps
    where not is_place_doubtful
),

-- A copy for each hour and each degree of latitude that it reaches, so that a point meets only the reports around it.
reports as (
    select *, unnest(periods_between(epoch_ms(observed_at), epoch_ms(observed_at) + $soon, 60)) as period
    from (
        select *, unnest(generate_series(floor(latitude - km_to_degrees($near_km))::integer, floor(latitude + km_to_degrees($near_km))::integer)) as band
        from hazards
        where severity_rank(severity) >= severity_rank('moderate')
    )
)

select
    icao24,
    observation_time,
    observed_at as reported_at,
    raw_text,
    hazard,
    severity,
    round(distance_km(point.latitude, point.longitude, report.latitude, report.longitude), 1) as distance_km
from enriched.track_points as point
join reports as report on period = period_of(epoch_ms(observation_time), 60) and band = floor(point.latitude)::integer
where is_airborne(on_ground)
    and epoch_ms(observation_time) - epoch_ms(observed_at) between 0 and $soon
    and round(metres_to_feet(baro_altitude)) between coalesce(base_ft, altitude_ft) - $near_ft and coalesce(top_ft, altitude_ft) + $near_ft
    and distance_km <= $near_km
