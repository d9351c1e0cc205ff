-- How to read the figures.
-- uses: usage/arrivals
-- uses: airport/arrivals

select note
from (
    select unnest([
        format('Times are in {}{}.', summary.timezone, if(summary.timezone = place.timezone, ', the airport''s local time', '')),
        format(
            'The feed observed {:,} of the period''s {:,} minutes ({}%). That is the feed as a whole, and the counts are of the aircraft that it heard.',
            observed_minutes, period_minutes, 100 * observed_minutes // period_minutes
        ),
        format(
            'A transit runs from {} NM out to the landing, and was seen for {:,} of {:,} landings.', $terminal_nm, transits, landings
        ),
        format(
            'Additional time is the transit less this period''s {}th percentile for its runway and side of entry. That takes a group of {} transits, {}.',
            $reference_percentile, $least_group,
            if(transits_with_reference = 0, 'and the period has none', format('which {:,} belong to', transits_with_reference))
        ),
        format(
            'Level flight is at most {} ft/min, in the descent and above {:,} ft over the airport. {:,} descents were seen closely enough.',
            $level_fpm, $level_floor_ft, descents
        ),
        if(
            exists (from report.hours where observed_minutes > 0 and go_arounds + holding_minutes is null),
            'In some or all of the period, positions are too far apart to show every hold or go-around, so those are least numbers. Landing times, and with them spacing, are rough too.',
            null
        ),
        if(exists (from report.hours where flight_category is not null or wind_kt is not null), null, 'The lake has no METAR of this airport for the period.')
    ]) as note
    from report.summary as summary, report.place as place
)
where note is not null
