-- METARs in the terms of formatted.weather. A station that its file does not place stands at its airport.

with airports as (
    select icao as station, min([latitude, longitude]) as place
    from reference.airports
    where icao in (select station from formatted.metars where latitude is null) and latitude is not null
    group by icao
),

reports as (
    select
        * replace (coalesce(latitude, place[1]) as latitude, coalesce(longitude, place[2]) as longitude),
        -- What is only in the vicinity, or only blown about, does not fall on the station.
        regexp_replace(coalesce(weather, ''), '[-+]?(VC|BL|DR)\S*', '', 'g') as present,
        regexp_matches(present, 'DZ|RA|SN|SG|PL|GR|GS|UP') as is_wet,
        regexp_matches(present, '\+\S*(DZ|RA|SN|SG|PL|GR|GS|UP)') as is_heavy,
        case when is_heavy then 2 when starts_with(ltrim(present), '-') then 0 else 1 end as strength
    from formatted.metars
    left join airports using (station)
)

select
    station as weather_station,
    latitude,
    longitude,
    elevation,
    observed_at as weather_time,
    temperature_c as temperature_2m,
    -- Magnus's formula.
    round(100 * exp(17.625 * (
        dew_point_c / (243.04 + dew_point_c) - temperature_c / (243.04 + temperature_c)
    ) - if(dew_point_c > temperature_c, null, 0))) as relative_humidity_2m,
    to_kmh(wind_speed_kt, 'kt') as wind_speed_10m,
    -- Gusts are reported only when they are well above the mean.
    to_kmh(coalesce(wind_gust_kt, wind_speed_kt), 'kt') as wind_gusts_10m,
    wind_direction as wind_direction_10m,
    -- A report gives no amount. One that describes neither the sky nor the visibility cannot say that it is dry.
    if(not is_wet and coalesce(cloud_cover, visibility_m) is not null, 0, null) as precipitation,
    precipitation as rain,
    case when is_heavy then 'heavy' when is_wet then 'light' end as precipitation_tier,
    cloud_cover,
    case
        when contains(weather, 'TS') then if(regexp_matches(present, 'GR|GS'), 96, 95)
        when contains(present, 'FZRA') then [66, 67, 67][strength + 1]
        when contains(present, 'FZDZ') then [56, 57, 57][strength + 1]
        when contains(present, 'SHSN') then [85, 86, 86][strength + 1]
        when regexp_matches(present, 'SN|SG|PL') then 71 + 2 * strength
        when is_wet and contains(present, 'SH') then 80 + strength
        when contains(present, 'DZ') and not contains(present, 'RA') then 51 + 2 * strength
        when is_wet then 61 + 2 * strength
        when regexp_matches(present, '(^| )(FZ)?FG') then if(contains(present, 'FZFG'), 48, 45)
        else ceil(cloud_cover / 40)::integer
    end as weather_code,
    visibility_m as visibility
from reports
where latitude is not null
