-- A sentence of a flight's story.
-- "skysafe story", the notes of "skysafe flights", the demo and the dashboard all tell a flight from these.
--
-- kind: view
-- time: time
-- look_back: 50h
-- look_back: 5m of enriched.track_points
-- look_back: 90m of formatted.metars
-- look_back: 1m of usage.encounters
-- look_ahead: 50h
-- look_ahead: 10m of enriched.track_points
-- look_ahead: 1m of formatted.metars
-- look_ahead: 1m of usage.encounters
-- uses: usage/steps/told_ends
-- uses: usage/steps/told_events
-- uses: usage/steps/told_encounters
-- uses: usage/steps/told_silences
-- uses: usage/steps/told_weather
-- let: weather_age = 90m
--
-- columns: leg_id, icao24, callsign from usage.legs
-- column: time timestamp: When it happened, or began
-- column: end_time timestamp: When it ended; NULL for what has no length
-- column: sequence integer: Orders the entries of one time: 1 for a leg's beginning, 2 for what happens on the way, 3 for its end and 4 for what was not seen
-- column: kind text: takeoff, first_seen, emergency, squawk, holding, go_around, false_position, returned, sigmet, pirep, silence, landing, last_seen or unseen
-- column: airport_icao text: The airport of a take-off, a landing, a go-around or a return, or where a hold led
-- column: text text: What happened, in whole sentences. The first begins with "It"
-- column: weather text: A sentence on that airport's latest weather report of the 90 minutes before
-- column: note text: A few words for a list of flights, if it is out of the ordinary

with entries as (
    from told_ends
    union all by name from told_events
    union all by name from told_encounters
    union all by name from told_silences
)

select
    leg_id, leg.icao24, leg.callsign, time, end_time,
    coalesce(sequence, 2)::integer as sequence,
    kind, entry.airport_icao, text,
    if(epoch_ms(time) - epoch_ms(observed_at) <= $weather_age, sentence, null) as weather,
    note
from entries as entry
asof left join (from told_weather semi join entries using (airport_icao)) as report
    on report.airport_icao = entry.airport_icao and time >= observed_at
join usage.legs as leg using (leg_id)
