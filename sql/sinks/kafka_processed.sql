-- A message of flight-processed-data: a row of enriched.flight_features.

select
    *,
    observation_time as event_time,
    true_track as heading,
    kinematic_phase as flight_phase,
    case
        when observation_time - time_position > interval 60 seconds then 'stale'
        when time_position is null or velocity is null or true_track is null then 'partial'
        -- An aircraft on the ground reports neither of these.
        when on_ground is not true and (baro_altitude is null or vertical_rate is null) then 'partial'
        else 'complete'
    end as data_quality,
    $now as processing_timestamp
from unsent
