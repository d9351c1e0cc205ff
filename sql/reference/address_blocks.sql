-- A range of aircraft addresses with one country and use. It is empty until the lake has standing data.
-- No two overlap: where those of the standing data do, the smallest that holds an address wins.
--
-- kind: view
--
-- column: first_address text: Its first address, written as icao24 is
-- column: last_address text: Its last address
-- column: country text: The country that it is allotted to
-- column: is_military boolean: It is for military aircraft

with listed as (
    select ('0x' || code)::integer as start, ('0x' || last_address)::integer + 1 as stop, country, is_military
    from formatted.standing_data
    where kind = 'address_block'
),

-- No block begins or ends inside a piece.
pieces as (
    select edge as start, lead(edge) over (order by edge) as stop
    from (select distinct unnest([start, stop]) as edge from listed)
),

owned as (
    select
        piece.start,
        piece.stop,
        arg_min(block, (block.stop - block.start, block.start)) as block
    from pieces as piece
    join listed as block on block.start <= piece.start and piece.start < block.stop
    group by all
)

select
    printf('%06x', start) as first_address,
    printf('%06x', stop - 1) as last_address,
    coalesce(known.country, other.name) as country,
    block.is_military
from owned
left join reference.country_names as known on known.spelling = lower(block.country)
-- Some blocks belong to no present country, such as NATO's.
left join formatted.standing_data as other on other.kind = 'country' and other.code = block.country
where block.country is not null or block.is_military
