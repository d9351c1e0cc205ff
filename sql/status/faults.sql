-- How many positions have each fault. One position can have several.

select fault, count(*) as positions
from enriched.position_faults, unnest(split(data_faults, ',')) as each_one (fault)
group by fault
order by positions desc, fault
