-- Where a leg has no sound position for so long that only inference joins its parts.
--
-- let: silence = 20m

with gaps as (
    select
        leg_id,
        lag(segment.last_seen) over flight as time,
        segment.first_seen as end_time,
        distance_km(lag(last_latitude) over flight, lag(last_longitude) over flight, first_latitude, first_longitude) as km
    from enriched.flight_segments as segment
    join usage.legs as leg on leg.icao24 = segment.icao24 and segment.first_seen between leg.first_seen and leg.last_seen
    window flight as (partition by leg_id order by segment.first_seen)
)

select
    leg_id, time, end_time,
    'silence' as kind,
    format(
        'It is lost from view for {}, and is found again {:,} km further on.',
        spoken_duration(epoch_ms(end_time) - epoch_ms(time)), round(km)::integer
    ) as text
from gaps
where epoch_ms(end_time) - epoch_ms(time) > $silence
