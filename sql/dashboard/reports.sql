-- A weather report of an airport on the map. Of too many, each airport keeps its newest.

select station as airport, epoch_ms(observed_at) as time, flight_category as "flightCategory", raw_text as text
from formatted.metars
where station in (select code from shown_airports)
order by row_number() over (partition by station order by observed_at desc), station
limit $most
