-- A position that the positions after it judge otherwise than enriched.position_faults, which knows only the past.
-- Movements, events, legs and exported tracks follow this verdict. Alerts and scores do not, as they are never taken back.
--
-- time: observation_time
-- unique: icao24, observation_time
-- checked: by verify
-- rows_from: formatted.flights
-- look_back: 33m
-- look_ahead: 30m
-- uses: enriched/steps/jump_verdicts
-- uses: enriched/steps/shadows
--
-- columns: icao24, observation_time, callsign, latitude, longitude from formatted.flights
-- column: data_faults text: What is wrong, as in enriched.position_faults; shadow for a relayed copy of another aircraft; empty if nothing is
-- column: jump_km double (km): For a position_jump: how far it is from the part of the track that is believed

select
    *,
    concat_ws(
        ',',
        if(jump_km is not null, 'position_jump', null),
        nullif(regexp_replace(past_faults, 'position_jump,?', ''), '')
    ) as data_faults
from jump_verdicts
anti join shadows using (icao24, observation_time)

union all by name

select *, 'shadow' as data_faults from shadows
