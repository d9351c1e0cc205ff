-- An airport's totals over `known_hours`, and those of each runway that was used; the busiest first.

with by_runway as (
    select
        airport_icao,
        runway,
        count_if(kind = 'takeoff')::double as takeoffs,
        count_if(kind = 'landing')::double as landings,
        max(epoch_ms(movement_time)) as last_ms
    from enriched.movements
    group by all
),

runways as (
    select
        airport_icao,
        list({ name: runway, takeoffs: takeoffs, landings: landings } order by runway nulls last) as runways,
        max(last_ms) as last_ms
    from by_runway
    group by airport_icao
),

totals as (
    select
        airport_icao,
        epoch_ms(min(hour)) as from_ms,
        count(*) as hours,
        sum(takeoffs) as takeoffs,
        sum(landings) as landings,
        sum(go_arounds) as go_arounds
    from known_hours
    group by airport_icao
)

select
    airport_icao as airport,
    from_ms as "from",
    floor_to(greatest($at_ms, last_ms), 1000) + 1000 as "to",
    takeoffs,
    landings,
    go_arounds as "goArounds",
    round((takeoffs + landings) / hours) as "movementsAnHour",
    coalesce(runways, []) as runways
from totals
left join runways using (airport_icao)
order by takeoffs + landings desc, airport
