-- What an ingested file says of an airport. reference.airports chooses among these rows.

select
    * replace (lower(kind) as kind),
    case
        when abs(latitude) > 90 or abs(longitude) > 180 then 'position out of range'
    end as reason
from staging.airports
