-- The bad weather on a leg's way. A SIGMET that was sent twice is told once.

with named as (
    select
        *,
        concat_ws(' ', replace(severity, '-', ' to '), case hazard
            when 'TS' then 'thunderstorms' when 'TSGR' then 'thunderstorms with hail' when 'CONVECTIVE' then 'thunderstorms'
            when 'TURB' then 'turbulence' when 'ICE' then 'icing' when 'MTW' then 'mountain waves'
            when 'VA' then 'volcanic ash' when 'TC' then 'a tropical cyclone'
            when 'DS' then 'a dust storm' when 'SS' then 'a sandstorm' when 'RDOACT CLD' then 'a radioactive cloud'
            else hazard
        end) as what
    from usage.encounters
)

select distinct
    leg_id,
    source as kind,
    start_time as time,
    end_time,
    if(
        source = 'sigmet',
        concat('It is inside a SIGMET for ', what, ', and stays for at least ' || spoken_duration(nullif(epoch_ms(end_time) - epoch_ms(start_time), 0)), '.'),
        format(
            'It passes {} km from where a pilot reported {}, {} before. That does not say what it felt itself.',
            round(distance_km)::integer, what, spoken_duration(epoch_ms(start_time) - epoch_ms(reported_at))
        )
    ) as text,
    if(source = 'sigmet', 'SIGMET', 'near reported ' || if(hazard = 'ICE', 'icing', 'turbulence')) as note
from named
