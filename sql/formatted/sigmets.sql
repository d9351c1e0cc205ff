-- An official hazard warning, or the cancellation of one.
-- Nothing here depends on when it was fetched, so each poll that repeats a warning gives the row that is already there.
-- The latest issue wins; of two copies of one issue, the one that the provider has since cut short. One warning can be sent
-- twice, under two bulletin headings.
--
-- path: formatted/aviationweather/sigmets
-- kind: forecast
-- time: valid_from
-- until: valid_to
-- partition: day
-- key: sigmet_id, valid_from
-- prefer: received_at desc
-- prefer: valid_to
-- bookkeeping: raw_text
--
-- column: sigmet_id text: Region, series, start, and a hash of the hazard, levels and area
-- column: valid_from timestamp: Start of the validity
-- column: valid_to timestamp: End of the validity, not included
-- column: hazard text: As issued: TS, TURB, ICE, MTW, VA, TC, CONVECTIVE and others
-- column: qualifier text: Such as SEV or EMBD; or the name of the volcano or cyclone
-- column: base_ft double (ft): Lowest level; 0 is the surface, and NULL is open
-- column: top_ft double (ft): Highest level; NULL is open
-- column: geometry text: The area, as a GeoJSON MultiPolygon cut at the antimeridian
-- column: issuer text: ICAO code of the office that issued it
-- column: fir_id text: ICAO code of the flight information region; NULL for US domestic warnings
-- column: fir_name text: The region's name
-- column: series text: The issuer's number for it, such as A3
-- column: cancels_series text: For a cancellation: the series that it ends
-- column: received_at timestamp: When aviationweather.gov received it
-- column: raw_text text: The bulletin
-- columns: extracted_at from formatted.flights

with bulletins as (
    select *, upper(regexp_replace(raw_text, '\s+', ' ', 'g')) as bulletin
    from staging.sigmets
),

warnings as (
    select
        staged_id,
        upper(product) as product,
        upper(issuer) as issuer,
        upper(fir_id) as fir_id,
        fir_name,
        coalesce(
            upper(series),
            blank_to_null(regexp_extract(bulletin, 'SIGMET ((?:[A-Z]+ ?)?\d+[A-Z]?) VALID', 1))
        ) as series,
        upper(hazard) as hazard,
        qualifier,
        valid_from,
        valid_to,
        received_at,
        -- A top of 0 stands for levels that the provider could not decode.
        if(greatest(top, top_2) = 0, nullif(least(base, base_2), 0), least(base, base_2)) as base_ft,
        nullif(greatest(top, top_2), 0) as top_ft,
        geometry,
        -- A bulletin that also reports a hazard of its own stays a warning.
        case when geometry is null or not regexp_matches(bulletin, '\b(OBS|FCST)\b') then blank_to_null(
            regexp_extract(bulletin, '\b(?:CNL|CANCEL) SIGMET ((?:[A-Z]+ ?)?\d{1,3})\b', 1)
        ) end as cancels_series,
        -- "CONVECTIVE SIGMET...NONE" comes with its whole region as an area. A warning has a number.
        regexp_matches(bulletin, 'SIGMET\W*(NONE|NIL)\b|\b(NO|NIL) (\w+ )?SIGMET')
            and not regexp_matches(bulletin, 'SIGMET ([A-Z]+ ?)?\d') as says_none,
        regexp_matches(bulletin, '\b(FIR|UIR|CTA) (TEST|EXER)\b|\b(TEST|EXERCISE) SIGMET\b|\bTHIS IS A TEST\b')
            as is_test,
        raw_text,
        extracted_at
    from bulletins
)

select
    * exclude (product, says_none, is_test),
    -- One series can cover several areas or layers, in separate items. The hash keeps them apart.
    concat_ws(
        '-',
        coalesce(fir_id, issuer),
        replace(series, ' ', ''),
        strftime(make_timestamp(epoch_us(valid_from)), '%Y%m%dT%H%M'),
        left(md5(concat(hazard, '|', base_ft, '|', top_ft, '|', geometry, '|', cancels_series)), 8)
    ) as sigmet_id,
    case
        when product in ('AIRMET', 'OUTLOOK') then 'not a SIGMET'
        when says_none or hazard in ('NONE', 'NIL') then 'notice of no SIGMET'
        when is_test then 'test or exercise'
        when valid_from is null or valid_to is null then 'no time'
        when valid_to <= valid_from then 'validity ends before it starts'
        when epoch_ms(valid_to) - epoch_ms(valid_from) > minutes_in_ms(60 * $hazards_max_validity_hours)
            then 'validity too long'
        when cancels_series is not null then null
        when hazard is null then 'no hazard'
        when geometry is null then 'no area'
        when least(base_ft, top_ft) < -2000 or greatest(base_ft, top_ft) > 200000 then 'levels out of range'
        when base_ft > top_ft then 'base above top'
    end as reason
from warnings
