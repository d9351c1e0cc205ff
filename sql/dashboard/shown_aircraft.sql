-- An aircraft that the page can open. `latest` holds the rows of usage.dashboard, of the present or of a past moment.
-- `last_heard` holds the last such row of each aircraft of `unheard`.

from (
    select *, false as is_silent from latest
    union all
    select *, true from last_heard
)
where is_aircraft(category) and not is_off_track(data_faults)
