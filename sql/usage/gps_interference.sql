-- A day in a cell of about 45 km, with the share of its aircraft that lost their satellite fix there.
-- An aircraft counts where its fix was last good, and not where it then seemed to be. The cause may be jamming, or its own equipment.
--
-- kind: view
-- time: day
-- look_back: 1h
-- look_ahead: 25h
-- uses: usage/steps/lost_fixes
-- let: cell_degrees = 0.4
--
-- column: day timestamp: Start of the day, in UTC
-- column: latitude double (°): The middle of the cell
-- column: longitude double (°): The same
-- column: aircraft integer: How many aircraft flew in the cell
-- column: affected integer: How many of them had a good fix and lost it; NULL if none said how good its fix was
-- column: share double: (affected - 1) / aircraft, as one alone proves nothing. Under 0.02 is low, and from 0.1 high
-- column: displaced integer: How many went on from here to false positions for 2 minutes or more. It needs no accuracy fields

with banded as (
    select
        *,
        (floor(least(latitude, 89.9) / $cell_degrees) + 0.5) * $cell_degrees as middle,
        -- Cells keep their width towards the poles.
        360 / greatest(1, round(360 / $cell_degrees * cos(radians(middle)))) as width
    from lost_fixes
),

cells as (
    select
        from_epoch_ms(floor_to(ms, 86400000)) as day,
        round(middle, 3)::double as latitude,
        round((floor((longitude + 180) % 360 / width) + 0.5) * width - 180, 3) as longitude,
        count(distinct icao24)::integer as aircraft,
        if(bool_or(is_rated), count(distinct icao24) filter (is_lost), null)::integer as affected,
        count(distinct icao24) filter (is_displaced)::integer as displaced
    from banded
    group by 1, 2, 3
)

select day, latitude, longitude, aircraft, affected, round((affected - least(affected, 1)) / aircraft, 4) as share, displaced
from cells
