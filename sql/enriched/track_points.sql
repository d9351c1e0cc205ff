-- A sound position of an aircraft, at most about one in 30 seconds: what flights are found in.
-- It is the last of its 30 seconds, or the first after a silence or a change of the ground flag. So a track keeps both its ends,
-- and the rules that read over an hour of tracks cost the same however dense the feed is.
--
-- time: observation_time
-- grain: 30s
-- unique: icao24, observation_time
-- checked: by verify
-- rows_from: formatted.flights
-- look_back: 30s
-- uses: enriched/steps/track_faults
-- let: stalest = 5m
--
-- columns: icao24, observation_time, callsign, category, latitude, longitude, baro_altitude, velocity, true_track, vertical_rate from formatted.flights
-- column: position_time timestamp: When the aircraft was there, at most 5 minutes earlier. On the ground, when it was last heard
-- column: on_ground boolean: The ground flag, unless the speed belies it; NULL from a source that has none

with positions as (
    select
        flights.* replace (if(on_ground, not is_too_fast_to_roll(velocity), on_ground) as on_ground),
        floor_to(epoch_ms(observation_time), $grain) as slot,
        -- A flag can change while the position is stale.
        least(observation_time, if(is_airborne(on_ground, velocity), time_position, last_contact)) as position_time
    from formatted.flights
    anti join track_faults using (icao24, observation_time)
    where is_aircraft(category) and epoch_ms(observation_time) - epoch_ms(position_time) <= $stalest
)

from positions
window track as (partition by icao24, on_ground order by observation_time)
qualify lead(slot) over track is distinct from slot or coalesce(slot - lag(slot) over track > $grain, true)
