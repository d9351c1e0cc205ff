-- Where aircraft flew, and where each last had its fix before it lost that or was displaced.
-- An old transponder that always sends 0 never had a fix to lose, and a relayed position carries its ground station's accuracy.
--
-- uses: enriched/steps/track_faults
-- let: good_nac_p = 8: within 93 m
-- let: poor_nac_p = 6: no better than 556 m
-- let: memory = 30m
-- let: sustained = 2m
-- let: adsb = 0
-- let: mlat = 2: a jammed aircraft is often placed by multilateration

with positions as not materialized (
    select
        icao24, latitude, longitude, gps_lost, gps_ok_latitude, gps_ok_longitude,
        epoch_ms(observation_time) as ms,
        fault.icao24 is null as is_sound,
        coalesce(nac_p is not null and position_source in ($adsb, $mlat), false) as is_rated,
        is_sound and position_source = $adsb and nac_p >= $good_nac_p and gps_lost is not true as is_good,
        gps_lost or (is_rated and nac_p <= $poor_nac_p) as is_poor
    from formatted.flights
    left join (select icao24, observation_time from track_faults) as fault using (icao24, observation_time)
    where is_airborne(on_ground, velocity) and is_aircraft(category) and not starts_with(icao24, '~')
),

after_good as (
    select poor.*, if(poor.ms - good.ms <= $memory, {ms: good.ms, latitude: good.latitude, longitude: good.longitude}, null) as last_good
    from (from positions where is_poor) as poor
    asof left join (from positions semi join (from positions where is_poor) using (icao24) where is_good) as good
        on good.icao24 = poor.icao24 and poor.ms > good.ms
),

-- The receiver's own word counts at once. A single poor value may be a garbled message.
losses as (
    select
        icao24,
        min(ms) as ms,
        coalesce(arg_min(gps_ok_latitude, ms), last_good.latitude) as latitude,
        coalesce(arg_min(gps_ok_longitude, ms), last_good.longitude) as longitude
    from after_good
    group by icao24, last_good, floor_to(ms, 86400000), if(last_good is null, (gps_ok_latitude, gps_ok_longitude), null)
    having bool_or(gps_lost) or count(*) > 1
),

displacements as (
    select event.icao24, epoch_ms(event_time) as ms, believed.latitude, believed.longitude
    from (from enriched.events where kind = 'false_position' and epoch_ms(end_time) - epoch_ms(event_time) >= $sustained) as event
    asof join (from positions semi join (from enriched.events where kind = 'false_position') using (icao24) where is_sound) as believed
        on believed.icao24 = event.icao24 and epoch_ms(event_time) > believed.ms
    where epoch_ms(event_time) - believed.ms <= $memory
)

select icao24, ms, latitude, longitude, is_rated from positions where is_sound
union all by name
select *, true as is_rated, true as is_lost from losses where abs(latitude) <= 90 and abs(longitude) <= 180
union all by name
select *, true as is_displaced from displacements
