-- A message of flight-aggregated-data: a row of usage.flight_windows.

select *, $now as processing_timestamp from unsent
