-- A pilot's report, with how rough the worse of its turbulence and icing is. Of too many, the roughest are kept.

select
    round(latitude, 3) as latitude,
    round(longitude, 3) as longitude,
    epoch_ms(observed_at) as time,
    round(altitude_ft) as feet,
    turbulence,
    icing,
    case
        when worst >= severity_rank('moderate') then 'high'
        when worst > severity_rank('none') then 'medium'
        else 'low'
    end as level,
    raw_text as text
from (select *, greatest(severity_rank(turbulence), severity_rank(icing)) as worst from formatted.pireps)
order by worst desc nulls last, observed_at desc, raw_text
limit $most
