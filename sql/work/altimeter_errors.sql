-- A weather report whose pressure moves barometric altitudes by more than the movement rules can ignore.
-- Few reports do, so few have tracks looked at again.
--
-- time: observed_at
-- partition: day
-- uses: enriched/steps/airport_reports
-- let: standard_hpa = 1013.25
-- let: metres_per_hpa = 8.3
-- let: least_error_m = 165: half of what the rules allow for
-- let: most_error_m = 900: no weather does more, so the report is garbled
--
-- columns: airport_icao from reference.runways
-- columns: observed_at from formatted.metars
-- column: error_m double (m): By how much a barometric altitude is too high there

select airport_icao, observed_at, round($metres_per_hpa * ($standard_hpa - min(pressure_hpa))) as error_m
from airport_reports
group by airport_icao, observed_at
having abs(error_m) between $least_error_m and $most_error_m
