-- The positions that hindsight finds false.

from (
    from enriched.hindsight
    union all by name
    from enriched.position_faults anti join enriched.hindsight using (icao24, observation_time)
)
where is_off_track(data_faults)
