-- The legs that "flights" lists and "track" chooses among. A NULL parameter selects all.
-- `addresses` holds those that $aircraft is the registration of.

select leg.*
from usage.legs as leg
where greatest(last_seen, landing_time) >= $range_start and least(first_seen, takeoff_time) < $range_end
    and ($airport is null or origin_icao = $airport or destination_icao = $airport)
    and (
        $aircraft is null
        or $aircraft in (upper(icao24), upper(leg_id), upper(callsign))
        or icao24 in (from addresses)
    )
