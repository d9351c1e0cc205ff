-- How to read the figures. A note whose figure is unknown is left out.
-- uses: usage/arrivals
-- uses: airport/arrivals

select note
from (
    select unnest([
        format('Times are in {}{}.', $timezone, if($timezone = place.timezone, ', the airport''s local time', '')),
        format(
            'The feed observed {:,} of the period''s {:,} minutes ({}%). That is the feed as a whole, and the counts are of the aircraft that it heard.',
            observed_minutes, period_minutes,
            if(100 * observed_minutes between 1 and period_minutes - 1, 'under 1', (100 * observed_minutes // period_minutes)::varchar)
        ),
        if(
            exists (from report.hours where observed_minutes = 0 and coalesce(takeoffs, landings) > 0),
            'A movement''s time is an estimate, so it can lie just outside the minutes that were observed.',
            null
        ),
        format(
            'A transit runs from {} NM out to the landing. Landings whose transit was seen: {:,} of {:,}.',
            $terminal_nm, transits, nullif(landings, 0)
        ),
        format(
            'Additional time is the transit less this period''s {}th percentile for its runway and side of entry. That takes a group of {}. Transits in such a group: {:,} of {:,}.',
            $reference_percentile, $least_group, transits_with_reference, nullif(transits, 0)
        ),
        format(
            'Level flight is at most {} ft/min, in the descent as far as it was heard, and above {:,} ft over the airport. Descents seen closely enough: {:,} of {:,}.',
            $level_fpm, $level_floor_ft, descents, nullif(transits, 0)
        ),
        if(least_spacing_seconds is null, null, 'Spacing lies between two estimated times, so a feed with a position a minute can put it half a minute out.'),
        if(
            is_sparse,
            'In some or all of the period, positions are too far apart to show every hold or go-around, so those are unknown or least numbers. Transits are rough there, and spacing may be unknown.',
            null
        ),
        if(
            coalesce(flight_category, wind_kt::varchar) is null,
            'The lake has no METAR of this airport for the period.',
            'Each figure of the weather is the worst in the METARs of its hour or day.'
        )
    ]) as note
    from report.totals, report.place as place
    where day is null
)
where note is not null
