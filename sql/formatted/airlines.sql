-- What an ingested file says of an airline. reference.airlines chooses among these rows.

select *, null::varchar as reason from staging.airlines
