-- An airport's weather report as a sentence.
--
-- uses: enriched/steps/airport_reports

with decoded as (
    select
        *,
        list_filter([
            case
                when contains(code, 'TS') then 'a thunderstorm' || if(starts_with(code, 'VC'), ' nearby', '')
                else concat(case code[1] when '+' then 'heavy ' when '-' then 'light ' end, if(contains(code, 'FZ'), 'freezing ', '')) || map {
                    'RA': 'rain', 'DZ': 'drizzle', 'SN': 'snow', 'SG': 'snow grains', 'PL': 'ice pellets', 'GR': 'hail', 'GS': 'small hail',
                    'FG': 'fog', 'BR': 'mist', 'HZ': 'haze', 'FU': 'smoke', 'DU': 'dust', 'SA': 'sand', 'VA': 'volcanic ash',
                    'SQ': 'squalls', 'FC': 'a funnel cloud', 'SS': 'a sandstorm', 'DS': 'a dust storm'
                }[regexp_extract(code, '^[+-]?(?:VC|MI|BC|PR|DR|BL|SH|FZ)*(\w\w)', 1)] || if(starts_with(code, 'VC'), ' nearby', '')
            end
            for code in string_split(coalesce(weather, ''), ' ')
        ] || [
            if(wind_speed_kt = 0, 'no wind', concat(
                coalesce(format('a wind from {:03d}°', wind_direction::integer), 'a variable wind'),
                ' at ', round(wind_speed_kt)::integer, ' kt',
                ' with gusts of ' || round(wind_gust_kt)::integer
            ) || if(wind_speed_kt is null, null, '')),
            if(visibility_m < 9000, format('a visibility of {:,} m', round(visibility_m, if(visibility_m < 1000, -1, -2))::integer), null),
            if(ceiling_ft <= 3000, format('a ceiling of {:,} ft', ceiling_ft::integer), null)
        ], lambda part: part is not null) as parts
    from airport_reports
)

select
    airport_icao,
    observed_at,
    airport_icao || ' reports ' || concat_ws(' and ', nullif(array_to_string(parts[:-2], ', '), ''), parts[-1]) || '.' as sentence
from decoded
where len(parts) > 0
