-- When landings, or take-offs, turned to another direction.
-- The old direction ends and the new one begins there, so runways that are in use together make no change.
-- let: around = 5: the movements that are compared on either side
-- let: least_around = 2: one alone may be an exception
-- let: same_degrees = 30

with compared as (
    select
        kind,
        movement_time,
        lag(movement_time) over in_order as last_before,
        list(runway_heading) over earlier as old_headings,
        list(runway_heading) over later as new_headings,
        list(runway) over earlier as old_runways,
        list(runway) over later as new_runways
    from enriched.movements
    where airport_icao = $airport and runway_heading is not null
    window
        in_order as (partition by kind order by movement_time, icao24),
        earlier as (in_order rows between $around preceding and 1 preceding),
        later as (in_order rows between current row and $around - 1 following)
)

select
    kind,
    last_before,
    movement_time as first_after,
    nullif(array_to_string(list_sort(list_distinct(old_runways)), ' '), '') as from_runways,
    nullif(array_to_string(list_sort(list_distinct(new_runways)), ' '), '') as to_runways
from compared
where movement_time >= $range_start and movement_time < $range_end
    and least(coalesce(len(old_headings), 0), len(new_headings)) >= $least_around
    and list_min([list_min([abs(turn_between(was, now)) for now in new_headings]) for was in old_headings]) > $same_degrees
order by first_after, kind
