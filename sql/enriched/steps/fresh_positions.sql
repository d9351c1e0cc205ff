-- Each fresh position in the range, and the earlier ones that its track needs, in the order of aircraft and time.
--
-- let: memory = 15m
-- let: settling = 15s: a climb is measured over at least this long, and scaled to it, so that the polling rate does not matter

-- How far back a track is needed: 4 sound fresh rows, and one at least 15 s old. Without them, it is read whole.
with needed as (
    select icao24, (max(ms, 4))[4] as fourth_last_ms, max(if(ms <= epoch_ms($range_start) - $settling, ms, null)) as settled_ms
    from (
        select icao24, epoch_ms(observation_time) as ms
        from enriched.flight_features
        where observation_time >= $range_start - interval 8 minutes and not is_off_track(data_faults)
    )
    group by icao24
),

sightings as (
    select
        icao24,
        epoch_ms(observation_time) as ms,
        time_position,
        baro_altitude as altitude,
        velocity,
        case
            when not is_airborne(on_ground, velocity) then 'ground'
            when baro_altitude is null then null
            when baro_altitude < $tracks_low_altitude_m then 'takeoff_landing'
            when vertical_rate > $tracks_level_rate_mps then 'climbing'
            when vertical_rate < -$tracks_level_rate_mps then 'descending'
            else 'cruise'
        end as kinematic_phase,
        coalesce(data_faults, '') as data_faults
    from formatted.flights
    left join needed using (icao24)
    left join (select icao24, observation_time, data_faults from enriched.position_faults) using (icao24, observation_time)
    where not coalesce(ms < fourth_last_ms and ms < settled_ms, false)
    order by icao24, ms
),

-- Receivers repeat an aircraft's last position for as long as they have no newer one.
fresh as (
    select * exclude (time_position), if(ms < epoch_ms($range_start), 0, floor_to(ms, 3600000)) as hour_ms
    from sightings
    window in_order as ()
    qualify ms >= epoch_ms($range_start) - $memory and (
        icao24 = lag(icao24) over in_order and time_position = lag(time_position) over in_order
        and ms - lag(ms) over in_order <= $memory
    ) is not true
)

select
    *,
    is_off_track(data_faults) as is_false,
    1 + place - max(if(is_first, place, 0)) over (rows unbounded preceding) as rank_in_range
from (
    select
        *,
        row_number() over in_order as place,
        icao24 = lag(icao24, 4) over in_order and ms - lag(ms, 4) over in_order < $settling as is_dense,
        (icao24 = lag(icao24) over in_order and hour_ms = lag(hour_ms) over in_order) is not true as is_first
    from fresh
    window in_order as ()
)
