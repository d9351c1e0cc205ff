-- A junction's count of vehicles in one hour.
--
-- path: formatted/road/counts
-- time: observed_at
-- partition: month
-- key: junction, observed_at
-- bookkeeping: record_id
--
-- column: observed_at timestamp: The hour that was counted
-- column: junction text: The junction's id
-- column: vehicles integer: Vehicles counted
-- column: record_id text: The file's own id for the row
-- columns: extracted_at from formatted.flights

select
    staged_id,
    observed_at,
    blank_to_null(junction) as junction,
    try_cast(vehicles as integer) as vehicles,
    blank_to_null(record_id) as record_id,
    extracted_at,
    case
        when blank_to_null(junction) is null then 'no junction'
        when vehicles not between 0 and 1e9 or vehicles != round(vehicles) then 'vehicles out of range'
    end as reason
from staging.road_counts
