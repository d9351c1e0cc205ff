-- The positions of a target without a real address (`~`) that flies where an aircraft with one does.
-- Ground stations relay what their radar sees, and now and then an aircraft that reports for itself.
--
-- let: slot = 30s: one position of each is compared in every slot
-- let: beside_km = 1: how near it is, apart from what it flies between the two positions
-- let: level_m = 150
-- let: same_track_degrees = 30
-- let: shadowing = 15m: it is a shadow for this long around its matches, as either may go unheard for a while
-- let: least_matches = 2
-- let: least_share = 0.5: of its slots in that time, so that a target which only passes is no shadow
-- let: bands_per_degree = 10

with slots as not materialized (
    select
        icao24,
        floor_to(epoch_ms(observation_time), $slot) as slot,
        arg_min(
            {latitude: latitude, longitude: longitude, altitude: baro_altitude, track: true_track, speed: velocity,
                ms: epoch_ms(coalesce(time_position, observation_time))},
            observation_time
        ) as fix
    from formatted.flights
    where is_airborne(on_ground, velocity)
    group by icao24, slot
),

targets as (
    from slots where icao24 >= '~'
),

-- The targets come last, so that without any DuckDB reads no aircraft.
matches as (
    select distinct target.icao24, slot
    from (
        select
            floor_to(epoch_ms(observation_time), $slot) as slot, floor($bands_per_degree * latitude) as band,
            latitude, longitude, baro_altitude, true_track, epoch_ms(coalesce(time_position, observation_time)) as ms
        from formatted.flights
        where icao24 < '~' and is_airborne(on_ground, velocity)
    ) as aircraft
    join (select *, floor($bands_per_degree * fix.latitude) + unnest([-1, 0, 1]) as band from targets) as target using (slot, band)
    where abs(baro_altitude - fix.altitude) <= $level_m and coalesce(abs(turn_between(true_track, fix.track)), 0) <= $same_track_degrees
        and distance_km(latitude, longitude, fix.latitude, fix.longitude) <= $beside_km + coalesce(fix.speed, 0) * least(abs(ms - fix.ms), $slot) / 1e6
),

shadowed as (
    select icao24, slot
    from targets
    left join (select *, true as is_match from matches) using (icao24, slot)
    window around as (partition by icao24 order by slot range between $shadowing preceding and $shadowing following)
    qualify count(is_match) over around >= greatest($least_matches, $least_share * count(*) over around)
)

select flight.icao24, observation_time, callsign, latitude, longitude
from formatted.flights as flight
asof join shadowed on shadowed.icao24 = flight.icao24 and floor_to(epoch_ms(observation_time), $slot) >= slot
where flight.icao24 >= '~' and epoch_ms(observation_time) - slot < $shadowing / 2
