-- Every landing, with its time in the terminal area.
-- Additional time is the transit less that of an unimpeded flight to the same runway from the same side.
-- Here and in its means, adding 0 turns -0 into 0.
-- let: reference_percentile = 20
-- let: least_group = 10: fewer transits give no reference

with arrivals as (
    select
        *,
        ['N', 'NE', 'E', 'SE', 'S', 'SW', 'W', 'NW'][round(entry_bearing / 45)::integer % 8 + 1] as entry_from
    from usage.arrivals
    where airport_icao = $airport and landing_time >= $range_start and landing_time < $range_end
)

select
    landing_time, callsign, icao24, runway, entry_time, entry_from, transit_minutes,
    if(
        runway is not null and count(transit_minutes) over flow >= $least_group,
        round(quantile_cont(transit_minutes, $reference_percentile / 100) over flow, 2),
        null
    ) as reference_minutes,
    round(transit_minutes - reference_minutes, 2) + 0 as additional_minutes,
    level_seconds, spacing_seconds, confidence, leg_id
from arrivals
window flow as (partition by runway, entry_from)
order by landing_time, icao24
