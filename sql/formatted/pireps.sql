-- A report from an aircraft in flight: a pilot's, or an automatic one of wind and temperature.
-- Turbulence and icing are the worst that it names, on one scale: none, trace, light, light-moderate, moderate, moderate-severe,
-- severe and extreme. They come from the provider's decoded fields, or else from the text.
--
-- path: formatted/aviationweather/pireps
-- time: observed_at
-- partition: hour
-- key: observed_at, raw_text
-- prefer: is_place_doubtful desc
--
-- column: observed_at timestamp: The time of the observation
-- column: latitude double (°): Latitude
-- column: longitude double (°): Longitude
-- column: altitude_ft double (ft): The aircraft's altitude; NULL if it says only that it climbed or descended
-- column: report_type text: PIREP, Urgent PIREP, or AIREP for one that is mostly automatic
-- column: aircraft text: The aircraft's type; in an AIREP, its callsign
-- column: turbulence text: How strong it was; NULL if the report does not say
-- column: turbulence_base_ft double (ft): Its lowest level, if the report gives a layer
-- column: turbulence_top_ft double (ft): Its highest level, likewise
-- column: icing text: How strong it was; NULL if the report does not say
-- column: icing_base_ft double (ft): Its lowest level, if the report gives a layer
-- column: icing_top_ft double (ft): Its highest level, likewise
-- column: temperature_c double (°C): Outside air temperature
-- column: wind_direction double (°): Where the wind comes from
-- column: wind_speed_kt double (kt): Wind speed
-- column: is_place_doubtful boolean: The provider could not work out where it was made, and guessed
-- column: raw_text text: The report
-- columns: extracted_at from formatted.flights

with reports as (
    select
        * replace (blank_to_null(regexp_replace(upper(raw_text), '\s+', ' ', 'g')) as raw_text),
        if(is_in_hundreds, 100, 1) as to_feet
    from staging.pireps
),

-- A pilot's report has /TB and /IC, each up to the next slash. An AIREP has the same without slashes. Remarks are not read.
parts as (
    select
        *,
        regexp_replace(raw_text, '[/ ]RM .*', '') as body,
        regexp_replace(regexp_extract(body, '[/ ]TB\b([^/]*)', 1), ' (SK|IC)\b.*', '') as turbulence_text,
        regexp_replace(regexp_extract(body, '[/ ]IC\b([^/]*)', 1), ' (SK|TB)\b.*', '') as icing_text,
        regexp_matches(turbulence_text, '\b(RH?[IY]ME?|ICE|ICING|MX|MIXED)\b') as is_ice_misfiled
    from reports
),

layers as (
    select staged_id, unnest([
        {hazard: 'turbulence', is_decoded: true, words: turbulence, base: turbulence_base * to_feet, top: turbulence_top * to_feet},
        {hazard: 'turbulence', is_decoded: true, words: turbulence_2, base: turbulence_2_base * to_feet, top: turbulence_2_top * to_feet},
        {hazard: 'icing', is_decoded: true, words: icing, base: icing_base * to_feet, top: icing_top * to_feet},
        {hazard: 'icing', is_decoded: true, words: icing_2, base: icing_2_base * to_feet, top: icing_2_top * to_feet},
        {hazard: if(is_ice_misfiled, 'icing', 'turbulence'), is_decoded: false, words: turbulence_text, base: null, top: null},
        {hazard: 'icing', is_decoded: false, words: icing_text, base: null, top: null}
    ], recursive := true)
    from parts
),

graded as (
    select
        staged_id,
        hazard,
        is_decoded,
        regexp_replace(regexp_replace(regexp_replace(regexp_replace(upper(words),
            '\b(LGT|LT|LGHT|LIGHT)\b', 'light', 'g'),
            '\b(MOD|MDT|MDRT|MODERATE)\b', 'moderate', 'g'),
            '\b(SEV|SVR|SEVERE|HVY|HEAVY)\b', 'severe', 'g'),
            ' ?(-|\bTO\b) ?', '-', 'g') as said,
        -- What is denied, as in NEG SEV, was not met.
        regexp_replace(said, '\b(NEG|NO) (light|moderate|severe)', 'NEG', 'g') as met,
        case
            when regexp_matches(met, '\b(EXTM|EXTRM|XTRM|EXTREME)\b') then 'extreme'
            when regexp_matches(met, '(^|[^-]|[^e]-)severe') then 'severe'
            when contains(met, 'severe') then 'moderate-severe'
            when regexp_matches(met, '(^|[^-]|[^t]-)moderate') then 'moderate'
            when contains(met, 'moderate') then 'light-moderate'
            when contains(met, 'light') then 'light'
            when regexp_matches(met, '\b(T|TR|TRC|TRACE)\b') then 'trace'
            when regexp_matches(met, '\b(NEG\w*|NIL|NONE|NO|SMTH|SMOOTH)\b') then 'none'
        end as severity,
        -- Levels are hundreds of feet, as in 160-SFC or BLO 030. With more digits they are feet.
        [
            if(length(level) > 3, 1, 100) * coalesce(try_cast(level as integer), 0)
            for level in regexp_extract_all(said, '\b(?:FL)?(\d{3,5}|SFC|BLO|BLW)\b', 1)
        ] as levels,
        case when is_decoded then least(base, top) when len(levels) > 0 then list_min(levels) end as base_ft,
        case when is_decoded then greatest(base, top) when len(levels) > 0 then list_max(levels) end as top_ft
    from layers
),

worst as (
    select
        staged_id,
        arg_max(layer, rank) filter (hazard = 'turbulence') as rough,
        arg_max(layer, rank) filter (hazard = 'icing') as icy
    from (
        select *, {severity: severity, base: base_ft, top: top_ft} as layer, (is_decoded, severity_rank(severity), coalesce(top_ft, -1)) as rank
        from graded
        where severity is not null
    )
    group by staged_id
)

select
    staged_id,
    observed_at,
    round(latitude, 4) as latitude,
    round(longitude, 4) as longitude,
    -- Some files write 0 for what a report lacks, so a 0 counts only where the text has it.
    if(altitude * to_feet between -1500 and 70000 and (altitude != 0 or regexp_matches(body, '/FL ?(0+|SFC)\b')), altitude * to_feet, null) as altitude_ft,
    report_type,
    aircraft,
    rough.severity as turbulence,
    rough.base as turbulence_base_ft,
    rough.top as turbulence_top_ft,
    icy.severity as icing,
    icy.base as icing_base_ft,
    icy.top as icing_top_ft,
    if(temperature_c between -95 and 65 and (temperature_c != 0 or regexp_matches(body, '(/TA ?M?| [MP]S?)0+\b')), temperature_c, null) as temperature_c,
    wind_direction between 0 and 360 and wind_speed_kt between 0 and 300
        and (wind_speed_kt > 0 or regexp_matches(body, ' \d{3}/0+ ?(KT)?\b|/WV ?(CALM|0+(KT)?\b)')) as has_wind,
    if(has_wind, wind_direction, null) as wind_direction,
    if(has_wind, wind_speed_kt, null) as wind_speed_kt,
    coalesce(is_place_doubtful, false) as is_place_doubtful,
    raw_text,
    extracted_at,
    case
        when raw_text is null then 'no report'
        when latitude is null or longitude is null then 'no position'
        when abs(latitude) > 90 or abs(longitude) > 180 or (latitude = 0 and longitude = 0) then 'position out of range'
    end as reason
from parts
left join worst using (staged_id)
