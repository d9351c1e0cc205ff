-- The sound positions of one aircraft, in order. The caller mounts only the time around its leg.
-- `drawn_altitude` is never NULL, so that a line on a globe has no false dive: on the ground it is the airport's
-- elevation, and where nothing is known it is that of the position before, or else after.
--
-- let: ceiling_m = 18300: a higher altitude is garbled, unless the aircraft can have got there from its lower ones, as a balloon does
-- let: climb_mps = 15

with elevations as (
    select airport_icao, round(avg(elevation_m)) as elevation_m from reference.runways group by airport_icao
),

positions as (
    select
        coalesce(time_position, observation_time) as time,
        latitude,
        longitude,
        baro_altitude,
        geo_altitude,
        velocity,
        true_track,
        vertical_rate,
        on_ground and not contains(data_faults, 'false_ground') as is_ground,
        if(is_ground, elevation_m, coalesce(baro_altitude, geo_altitude)) as told_altitude
    from enriched.flight_features
    left join elevations using (airport_icao)
    left join (select icao24, observation_time, data_faults as later_faults from enriched.hindsight) using (icao24, observation_time)
    where icao24 = $icao24 and not is_off_track(coalesce(later_faults, data_faults))
        and if(
            is_ground,
            -- A leg is what was seen in the air. Its track also has the runway.
            observation_time between $first_seen - interval 2 minutes and $last_seen + interval 2 minutes,
            -- A leg ends when the aircraft was at its last position, which is reported later.
            observation_time >= $first_seen and least(time_position, observation_time) <= $last_seen
        )
    qualify row_number() over (partition by time order by observation_time) = 1
),

judged as (
    select
        *,
        if(told_altitude <= $ceiling_m, {time: time, metres: told_altitude}, null) as low,
        coalesce(last_value(low ignore nulls) over (order by time), last_value(low ignore nulls) over (order by time desc)) as near_low,
        if(
            told_altitude > $ceiling_m and told_altitude - (near_low).metres > $climb_mps * abs(epoch(time) - epoch((near_low).time)),
            null,
            told_altitude
        ) as known_altitude
    from positions
)

select
    * exclude (told_altitude, low, near_low, known_altitude) rename (is_ground as on_ground),
    coalesce(
        last_value(known_altitude ignore nulls) over (order by time rows unbounded preceding),
        last_value(known_altitude ignore nulls) over (order by time desc rows unbounded preceding),
        0
    ) as drawn_altitude
from judged
order by time
