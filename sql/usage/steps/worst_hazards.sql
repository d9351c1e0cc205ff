-- An observation's worst hazard: one that it is inside before one ahead, then by kind, then the nearest.

select *
from enriched.flight_hazards
qualify row_number() over (
    partition by icao24, observation_time
    order by
        status != 'inside',
        case
            when hazard in ('VA', 'ASH', 'RDOACT', 'RDOACT CLD') then 1
            when hazard = 'TC' then 2
            when hazard in ('TS', 'TSGR', 'CONVECTIVE') then 3
            when hazard in ('TURB', 'MTW') then 4
            when hazard in ('ICE', 'ICING') then 5
            else 6
        end,
        minutes_to_entry,
        sigmet_id
) = 1
