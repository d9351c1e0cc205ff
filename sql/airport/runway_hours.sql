-- Each hour's movements on each runway.

select hour, runway, count(*) filter (kind = 'takeoff') as takeoffs, count(*) filter (kind = 'landing') as landings
from report.movements
asof join report.hours on time >= hour
group by hour, runway
order by hour, runway
