-- An airport's hour. Of too many, the oldest are left out.

select
    airport_icao as airport,
    epoch_ms(hour) as hour,
    takeoffs,
    landings,
    go_arounds as "goArounds",
    round(holding_minutes) as "holdingMinutes",
    flight_category as "flightCategory",
    round(crosswind_kt) as crosswind,
    observed_minutes as "observedMinutes"
from known_hours
order by hour desc, takeoffs + landings desc, airport
limit $most
