-- The map's optional layers that the mounted time has something for.
-- usage.gps_interference lists every cell that was flown through, which is slow, so only its inputs are asked.

select 'pireps' as name where exists (from formatted.pireps)
union all
select 'winds' where exists (from usage.winds_aloft)
union all
select 'gps' where exists (from formatted.flights where nac_p is not null)
    or exists (from formatted.flights where gps_lost)
    or exists (from enriched.events where kind = 'false_position' and end_time > event_time)
order by name
