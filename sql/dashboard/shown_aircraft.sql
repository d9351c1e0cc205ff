-- An aircraft that the page can open. `latest` holds the rows of usage.dashboard, of the present or of a past moment.
-- One that has a current alert, but no sound position there, comes with the last that it had.

with heard as (
    select *, false as is_silent from latest where is_aircraft(category) and not is_off_track(data_faults)
),

silent as (
    select *, true as is_silent
    from enriched.flights_weather
    semi join (from current_alerts anti join heard using (icao24)) using (icao24)
    anti join (from enriched.position_faults where is_off_track(data_faults)) using (icao24, observation_time)
    qualify row_number() over (partition by icao24 order by observation_time desc) = 1
)

from heard union all by name from silent
