-- A junction's count of vehicles in one hour.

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
