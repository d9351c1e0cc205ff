-- An aircraft's latest row among the newest 5 minutes of data.
-- Where its source gives no registration or type, reference.aircraft does.
--
-- time: observation_time
-- unique: icao24
-- checked: by verify
-- rows_from: enriched.flights_weather
-- newest: $latest_window
-- look_back: 15m of enriched.flight_features
-- uses: usage/steps/worst_hazards
-- uses: usage/steps/listed_airlines
--
-- columns: * from enriched.flights_weather
-- columns: trajectory_phase, ml_anomaly_score, ml_is_anomaly, ml_anomaly_reason from enriched.flight_features
-- column: hazard text: The worst SIGMET hazard that it is inside or approaching
-- column: hazard_status text: inside or approaching
-- columns: minutes_to_entry, sigmet_id from enriched.flight_hazards
-- columns: data_faults from enriched.flight_features
-- column: airline_icao text: The airline whose code the callsign begins with, unless all aircraft with that code are from other continents
-- column: airline_name text: That airline's name

-- A false position is shown only for want of any other.
with latest as (
    select
        icao24,
        coalesce(max(observation_time) filter (not is_off_track(data_faults)), max(observation_time)) as observation_time,
        arg_max(flights_weather.callsign, observation_time) as callsign,
        max(origin_country) as country
    from enriched.flights_weather
    left join enriched.position_faults using (icao24, observation_time)
    group by icao24
    having is_aircraft(max(category))
),

-- A repeated position has no features of its own, and takes those of the last fresh one.
latest_fresh as (
    select icao24, max(observation_time) as observation_time
    from enriched.flight_features
    where not is_off_track(data_faults)
    group by icao24
),

features as (
    select icao24, trajectory_phase, ml_anomaly_score, ml_is_anomaly, ml_anomaly_reason
    from enriched.flight_features
    semi join latest_fresh using (icao24, observation_time)
),

hazards as (
    select icao24, observation_time, hazard, status as hazard_status, minutes_to_entry, sigmet_id
    from worst_hazards
),

airlines as (
    select icao, name
    from latest
    join listed_airlines as airline on airline.icao = airline_code(callsign) and is_active
    left join reference.country_names as address on address.spelling = lower(latest.country)
    group by icao, name
    having can_be_fleet_of(airline.continent, address.continent)
)

select
    flight.* replace (
        coalesce(flight.registration, airframe.registration) as registration,
        coalesce(flight.aircraft_type, airframe.aircraft_type) as aircraft_type
    ),
    features.* exclude (icao24),
    hazards.* exclude (icao24, observation_time),
    coalesce(fault.data_faults, '') as data_faults,
    airline.icao as airline_icao,
    airline.name as airline_name
from enriched.flights_weather as flight
semi join latest using (icao24, observation_time)
left join enriched.position_faults as fault using (icao24, observation_time)
left join features using (icao24)
left join reference.aircraft as airframe using (icao24)
left join hazards using (icao24, observation_time)
left join airlines as airline on airline.icao = airline_code(flight.callsign)
