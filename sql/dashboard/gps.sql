-- A cell in which aircraft said how good their fix was, or were displaced. Of too many, the worst are kept.

select
    latitude,
    longitude,
    aircraft,
    affected,
    round(100 * share, 1) as percent,
    displaced,
    case when share >= 0.1 then 'high' when share >= 0.02 then 'medium' when share >= 0 then 'low' end as level
from usage.gps_interference
where day >= $range_start and (affected is not null or displaced > 0)
order by displaced desc, share desc, aircraft desc, latitude, longitude
limit $most
