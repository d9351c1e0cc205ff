-- A station's report of the weather that it observed.
-- A value outside what nature allows is NULL, and the rest of its report stays. Some countries letter their corrections: CCA, CCB and so on.
--
-- path: formatted/aviationweather/metars
-- time: observed_at
-- partition: hour
-- key: station, observed_at
-- prefer: is_correction desc
-- prefer: regexp_extract(raw_text, ' CC[A-Z] ') desc
-- prefer: latitude is null
--
-- column: station text: The station's ICAO code
-- column: observed_at timestamp: The time of the observation
-- column: latitude double (°): The station's latitude, if its file gives one
-- column: longitude double (°): The station's longitude, if its file gives one
-- column: elevation double (m): The station's height, if its file gives one
-- column: wind_direction double (°): Where the wind comes from, from true north; NULL if variable
-- column: wind_speed_kt double (kt): Mean wind speed
-- column: wind_gust_kt double (kt): Strongest gust; NULL if none is reported
-- column: visibility_m double (m): Prevailing visibility; 10,000 stands for 10 km or more
-- column: ceiling_ft double (ft): Lowest broken or overcast layer, or the vertical visibility
-- column: cloud_cover double (%): The middle of the range that the fullest layer stands for
-- column: weather text: Present weather as coded, such as -SHRA BR; NULL if none is reported
-- column: temperature_c double (°C): Air temperature
-- column: dew_point_c double (°C): Dew point
-- column: pressure_hpa double (hPa): Altimeter setting (QNH)
-- column: flight_category text: VFR, MVFR, IFR or LIFR; NULL if the report does not say
-- column: is_correction boolean: It corrects an earlier report, which it replaces
-- column: raw_text text: The report
-- columns: extracted_at from formatted.flights

with converted as (
    select
        *,
        case wind_unit when 'KT' then 1 when 'MPS' then mps_to_knots(1) else 1 / to_kmh(1, 'kt') end as to_knots,
        wind_speed * to_knots as speed_kt,
        wind_gust * to_knots as gust_kt,
        1609.344::double as mile,
        case
            when visibility_unit = 'SM' then visibility * mile
            when visibility = 9999 then 10000
            else to_metres(visibility, visibility_unit)
        end as metres,
        if(pressure_code = 'A', round(pressure * 0.338639, 1), pressure) as hectopascals,
        -- Providers place a station that they do not know at 0, 0 or at -99.99, -99.99.
        abs(latitude) <= 90 and abs(longitude) <= 180 and (latitude != 0 or longitude != 0) as is_placed
    from staging.metars
),

reports as (
    select
        staged_id,
        station,
        observed_at,
        if(is_placed, latitude, null) as latitude,
        if(is_placed, longitude, null) as longitude,
        if(elevation between -500 and 9000, elevation, null) as elevation,
        -- North is 360. With any wind, 000 is some stations' way to write that it varies.
        if(wind_direction between 1 and 360 or wind_speed = 0 and wind_direction = 0, wind_direction, null)
            as wind_direction,
        if(speed_kt <= 250, speed_kt, null) as wind_speed_kt,
        if(gust_kt <= 250, gust_kt, null) as wind_gust_kt,
        if(metres <= 500000, metres, null) as visibility_m,
        100 * list_min(regexp_extract_all(sky, '(?:BKN|OVC|VV)(\d{3})', 1)::int[]) as ceiling_ft,
        -- The middle of each code's eighths of the sky: 8, 5 to 7, 3 to 4, and 1 to 2.
        case
            when regexp_matches(sky, 'OVC|VV') then 100
            when contains(sky, 'BKN') then 75
            when contains(sky, 'SCT') then 44
            when contains(sky, 'FEW') then 19
            when sky is not null then 0
        end as cloud_cover,
        weather,
        if(temperature between -95 and 65, temperature, null) as temperature_c,
        if(dew_point between -100 and 45, dew_point, null) as dew_point_c,
        if(hectopascals between 850 and 1100, hectopascals, null) as pressure_hpa,
        is_correction,
        raw_text,
        extracted_at,
        mile
    from converted
)

select
    *,
    case
        when ceiling_ft < 500 or visibility_m < mile then 'LIFR'
        when ceiling_ft < 1000 or visibility_m < 3 * mile then 'IFR'
        when ceiling_ft <= 3000 or visibility_m <= 5 * mile then 'MVFR'
        -- As in the official decoding, a silent sky has no ceiling. One of unknown height leaves the category open.
        when visibility_m is not null and (ceiling_ft is not null or coalesce(cloud_cover, 0) < 50) then 'VFR'
    end as flight_category,
    null::text as reason
from reports
