-- What happened at the storm's airport, and any emergency, as lines of the demo's tour.

with reports as (
    select
        observed_at as moment,
        format(
            'The airport reports {}: {}, and a visibility of {:,} m.',
            case
                when weather like '%TS%' then 'a thunderstorm'
                when flight_category = 'VFR' then 'fine weather'
                else 'poor weather'
            end,
            coalesce('gusts of ' || wind_gust_kt::integer, 'a wind of ' || wind_speed_kt::integer) || ' kt',
            round(visibility_m, -2)::integer
        ) as sentence
    from formatted.metars
    semi join storm on station = airport_icao
),

delays as (
    select event.*, leg.origin_icao, leg.landing_time, leg.landing_runway
    from enriched.events as event
    semi join storm using (airport_icao)
    join usage.legs as leg on leg.icao24 = event.icao24 and event_time between first_seen and last_seen
    where kind in ('go_around', 'holding')
),

happenings as (
    from reports

    union all by name

    select
        event_time as moment,
        callsign || if(
            kind = 'holding',
            ' enters a hold, and circles for ' || detail || '.',
            ' gives up its approach to runway ' || runway || ', and goes around.'
        ) as sentence
    from delays

    union all by name

    select
        landing_time as moment,
        callsign || ' lands on runway ' || landing_runway
            || if(kind = 'holding', ', after its hold.', ', at the second try.') as sentence,
        callsign,
        airport_icao as airport
    from delays

    union all by name

    select alert_time as moment, 'Meanwhile, ' || callsign || ' calls for help. ' || detail || '.' as sentence
    from usage.alerts
    where kind = 'emergency_squawk'
)

select strftime(make_timestamp(epoch_us(moment)), '%H:%M') || '  ' || sentence as line, callsign, airport
from happenings
where line is not null
order by moment, sentence
