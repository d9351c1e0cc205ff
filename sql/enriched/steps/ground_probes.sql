-- The probes on the ground. Their airport is yet to be found.
-- uses: enriched/steps/probes

select *, null::varchar as at_airport from probes where is_ground
