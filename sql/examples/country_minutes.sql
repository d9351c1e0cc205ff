-- Aircraft heard in each country's register, by the minute.
--
-- Each .sql file in this folder is a table that every run keeps current: this one is custom.country_minutes.
-- Edit it, and the next run computes it again. docs/custom-tables.md has more examples.
--
-- The next line names the time column, so that a run computes only the minutes that have new data.
-- time: minute
--
-- A row that fails a check holds the table back, and is shown to you.
-- check: aircraft > 0
select date_trunc('minute', observation_time) as minute, origin_country, count(distinct icao24) as aircraft
from formatted.flights
group by all
