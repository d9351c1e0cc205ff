-- An airline that is not known to be gone, with the continent of its country.

select icao, name, airline.country, continent, is_active
from reference.airlines as airline
left join reference.country_names as known on known.spelling = lower(airline.country)
where is_active is not false
