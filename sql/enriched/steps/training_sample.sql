-- The sample so far, joined by more rows and cut back to size. Keeping the lowest hashes gives the
-- same rows in the same order, however the lake was filled and in whatever parts it is read.

with offered as (
    select * from training_sample
    union all
    select * from forest_input where velocity is not null
)

select *
from offered
order by md5_number(icao24 || epoch_ms(observation_time)), icao24, observation_time
limit $training_max_rows
