-- An airport that OurAirports classes as large.

select distinct airport_icao from reference.runways where airport_size = 'large'
