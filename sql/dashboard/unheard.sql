-- A current alert whose aircraft has no sound position in `latest`.

from current_alerts
anti join (from latest where not is_off_track(data_faults)) using (icao24)
