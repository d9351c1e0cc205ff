-- The functions and keywords with which the same data would not give the same rows again.

with functions as materialized (
    select function_name as name, stability, macro_definition
    from duckdb_functions()
    where internal
),

unstable as (
    -- error() is marked only so that it is not called early.
    select name from functions where stability != 'CONSISTENT' and name != 'error'
    union
    -- The parser turns these keywords into calls, and DuckDB takes the local ones for stable.
    select unnest([
        'current_timestamp', 'current_time', 'localtime', 'localtimestamp', 'current_localtime', 'current_localtimestamp'
    ])
)

select name from unstable
union
-- Such as ago().
select name from functions where list_has_any(regexp_extract_all(macro_definition, '\w+'), (select list(name) from unstable))
