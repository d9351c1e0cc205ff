-- An aircraft type of the standing data, with one of the many makers and models that it lists for it.
-- The bundled maker stays. Otherwise it is the one with the most models, as those who build under licence have few.
--
-- requires: formatted.standing_data
--
-- column: aircraft_code text: ICAO type designator
-- column: manufacturer text: Its maker
-- column: model text: What most of its models are called, such as 737-800

with makers as (
    select name_letters(spelling) as letters, min(manufacturer) as manufacturer
    from reference.manufacturer_names
    group by letters
),

models as (
    select code as aircraft_code, coalesce(makers.manufacturer, model.manufacturer) as manufacturer, name, is_active
    from formatted.standing_data as model
    left join makers on makers.letters = name_letters(model.manufacturer)
    -- Vehicles and towers have made-up codes.
    where kind = 'model' and not starts_with(code, '-') and code != 'ZZZZ'
),

foremost as (
    select aircraft_code, coalesce(bundled.manufacturer, models.manufacturer) as manufacturer, name
    from (select *, count(*) over (partition by aircraft_code, manufacturer) as makers_models from models) as models
    left join read_parquet($bundled, hive_partitioning = false) as bundled using (aircraft_code)
    qualify 1 = rank() over (
        partition by aircraft_code
        order by is_active desc, models.manufacturer = bundled.manufacturer desc, makers_models desc, models.manufacturer
    )
),

-- The "787-9 BBJ" and the "787-9 Dreamliner" are both the 787-9.
beginnings as (
    select aircraft_code, manufacturer, array_to_string(words[:length], ' ') as model, count(*) as models
    from (select *, string_split(name, ' ') as words, generate_subscripts(words, 1) as length from foremost)
    where length = len(words) or regexp_matches(words[:length]::varchar, '\d')
    group by all
)

select distinct on (aircraft_code) aircraft_code, beginnings.manufacturer, model
from beginnings
join (select aircraft_code, list(name order by name) as all_names from foremost group by all) using (aircraft_code)
order by
    aircraft_code,
    -- CRJ9 is the CRJ-900 before it is the Challenger 890, and A332 the A-330-200 before the A-330-MRTT.
    contains(name_letters(model), lower(aircraft_code)) desc,
    regexp_matches(model, array_to_string(regexp_extract_all(aircraft_code, '\d'), '.*')) desc,
    models desc,
    list_sum([jaro_winkler_similarity(model, other) for other in all_names]) desc,
    model
