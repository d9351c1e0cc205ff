-- What an ingested file says of an airline.
-- Files may disagree and arrive in any order, so all that they say is kept, and reference.airlines chooses.
--
-- path: formatted/reference/airlines
-- key: icao, iata, name, country, is_active, as_of
-- bookkeeping: file_row
--
-- column: icao text: ICAO code
-- column: iata text: IATA code
-- column: name text: Name
-- column: country text: Country
-- column: is_active boolean: It still flies
-- column: file_row integer: Its place among its file's readable rows. The first wins a tie
-- column: as_of timestamp: The --at of its file. Where files disagree, the latest wins
-- columns: extracted_at from formatted.flights

select *, null::varchar as reason from staging.airlines
