-- What an ingested file says of a runway and its two ends. reference.runways chooses among these rows.

select
    * replace (upper(airport_ident) as airport_ident, upper(le_ident) as le_ident, upper(he_ident) as he_ident),
    case
        when airport_ident is null then 'no airport'
        when greatest(abs(le_latitude), abs(he_latitude)) > 90
            or greatest(abs(le_longitude), abs(he_longitude)) > 180 then 'position out of range'
    end as reason
from staging.runways
