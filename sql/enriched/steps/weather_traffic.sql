-- Where flights are, in cells of half a degree: the places for which past weather is worth fetching.

select avg(latitude) as latitude, avg(longitude) as longitude, count(*) as flights
from formatted.flights
group by floor(2 * latitude), floor(2 * longitude)
order by all
