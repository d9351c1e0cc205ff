-- An airline's flight that lands where it began, and was heard all the way, so that it cannot have stopped elsewhere.
-- uses: enriched/steps/large_airports
--
-- let: longest_return = 170m
-- let: shortest_return = 10m: a shorter flight is a circuit
-- let: airliner_mps = 100: flight schools have callsigns like an airline's, but not its speed

with round_trips as (
    select
        icao24, callsign, airport_icao,
        epoch_ms(manoeuvre_time) as ms,
        epoch_ms(airborne_time) as airborne_ms,
        lead(epoch_ms(manoeuvre_time)) over aircraft as end_ms,
        lead(epoch_ms(airborne_time)) over aircraft as last_airborne_ms,
        lead(runway) over aircraft as landing_runway
    from enriched.manoeuvres
    where kind in ('takeoff', 'landing')
    window aircraft as (partition by icao24 order by airborne_time, kind desc)
    qualify kind = 'takeoff' and lead([kind, airport_icao, callsign]) over aircraft = ['landing', airport_icao, callsign]
        and is_airline_flight(callsign, airport_icao in (from large_airports))
        and end_ms - ms between $shortest_return and $longest_return
        and airport_icao in (select airport_icao from reference.runways where airport_size != 'small')
),

flown as (
    select
        trip.*,
        top_speed,
        first_latitude,
        first_longitude,
        epoch_ms(first_seen) as first_ms,
        first_ms - lag(epoch_ms(last_seen)) over (partition by icao24, ms order by first_seen) as silence_ms
    from round_trips as trip
    join enriched.flight_segments using (icao24)
    where epoch_ms(first_seen) between airborne_ms and last_airborne_ms
)

select
    'returned' as kind,
    icao24,
    callsign,
    airport_icao,
    landing_runway as runway,
    ms,
    end_ms,
    arg_min(first_latitude, first_ms) as latitude,
    arg_min(first_longitude, first_ms) as longitude,
    'After ' || round((end_ms - ms) / 60000)::integer || ' min' as detail
from flown
group by icao24, callsign, airport_icao, landing_runway, ms, end_ms
having max(top_speed) >= $airliner_mps and is_silence(max(silence_ms)) is not true
