-- Conversions and shared rules, each defined once. They also work in `skysafe sql`.

-- Units

create macro feet_to_metres(feet) as feet * 0.3048::double;
create macro metres_to_feet(metres) as metres * 3.28084::double;
create macro knots_to_mps(knots) as knots * 1852::double / 3600;
create macro mps_to_knots(mps) as mps * 1.94384::double;
create macro mps_to_kmh(mps) as mps * 3.6::double;
create macro feet_per_minute_to_mps(feet) as feet * 0.00508::double;

-- A measurement in the unit that the lake keeps; NULL for a unit that is not known here.
-- With no unit stated, it is in the lake's unit already.

create macro to_celsius(value, unit) as case
    when unit is null or lower(unit) in ('°c', 'c', 'celsius') then value
    when lower(unit) in ('°f', 'f', 'fahrenheit') then (value - 32) / 1.8::double
end;

create macro to_kmh(value, unit) as case
    when unit is null or lower(unit) in ('km/h', 'kmh') then value
    when lower(unit) in ('m/s', 'ms') then mps_to_kmh(value)
    when lower(unit) in ('mph', 'mp/h') then value * 1.609344::double
    when lower(unit) in ('kn', 'kt', 'knots') then value * 1.852::double
end;

create macro to_millimetres(value, unit) as case
    when unit is null or lower(unit) = 'mm' then value
    when lower(unit) in ('inch', 'in') then value * 25.4::double
end;

create macro to_metres(value, unit) as case
    when unit is null or lower(unit) = 'm' then value
    when lower(unit) = 'km' then value * 1000
    when lower(unit) = 'ft' then feet_to_metres(value)
end;

-- Time. Arithmetic on epoch milliseconds is several times faster than the calendar's.

create macro from_epoch_ms(ms) as make_timestamptz(ms * 1000);
create macro minutes_in_ms(minutes) as (minutes * 60000)::bigint;
create macro floor_to(ms, step) as floor(ms / step)::bigint * step;
create macro minute_of(moment) as floor_to(epoch_ms(moment), 60000);
-- Rows joined on an address alone meet every row of that aircraft. Joined on a period too, they meet only those near.
create macro period_of(ms, minutes) as floor(ms / minutes_in_ms(minutes))::bigint;
create macro periods_between(from_ms, to_ms, minutes) as generate_series(period_of(from_ms, minutes), period_of(to_ms, minutes));
create macro utc_hour(moment) as hour(make_timestamp(epoch_us(moment)));
-- 1 is Sunday.
create macro utc_day_of_week(moment) as dayofweek(make_timestamp(epoch_us(moment))) + 1;

-- The Earth, as a sphere with a radius of 6,371 km

create macro km_to_degrees(km) as degrees(km / 6371);

-- Haversine. Rounding can put opposite points just past asin's limit of 1; `least` would also hide a NULL.
create macro at_most_one(x) as if(x > 1, 1, x);
create macro distance_km(latitude_1, longitude_1, latitude_2, longitude_2) as
    2 * 6371 * asin(sqrt(at_most_one(
        pow(sin(radians(latitude_2 - latitude_1) / 2), 2)
        + cos(radians(latitude_1)) * cos(radians(latitude_2))
        * pow(sin(radians(longitude_2 - longitude_1) / 2), 2)
    )));

-- The straight line through the Earth between two points ranks them as their distance does,
-- and needs no trigonometry once each is a unit vector.
create macro unit_x(latitude, longitude) as cos(radians(latitude)) * cos(radians(longitude));
create macro unit_y(latitude, longitude) as cos(radians(latitude)) * sin(radians(longitude));
create macro unit_z(latitude) as sin(radians(latitude));
create macro norm(x, y, z) as sqrt(x * x + y * y + z * z);
create macro km_to_chord(km) as 2 * sin(km / 6371 / 2);

-- In degrees from true north, 0 to 360.
create macro bearing(latitude_1, longitude_1, latitude_2, longitude_2) as (360 + degrees(atan2(
    sin(radians(longitude_2 - longitude_1)) * cos(radians(latitude_2)),
    cos(radians(latitude_1)) * sin(radians(latitude_2))
        - sin(radians(latitude_1)) * cos(radians(latitude_2)) * cos(radians(longitude_2 - longitude_1))
))) % 360;

-- The shorter turn from one direction to another: -180 to 180, and positive to the right.
create macro turn_between(from_degrees, to_degrees) as (to_degrees - from_degrees + 900) % 360 - 180;

-- How far along the great circle from one position to the next an aircraft is nearest to a place, from 0 to 1.
create macro closest_share(latitude_1, longitude_1, latitude_2, longitude_2, latitude, longitude) as list_transform(
    [{
        leg: distance_km(latitude_1, longitude_1, latitude_2, longitude_2) / 6371,
        arc: distance_km(latitude_1, longitude_1, latitude, longitude) / 6371,
        angle: radians(bearing(latitude_1, longitude_1, latitude, longitude) - bearing(latitude_1, longitude_1, latitude_2, longitude_2))
    }],
    lambda way: case when way.leg = 0 then 0 * way.arc when way.leg + way.arc > 0 then
        greatest(0, least(1, atan2(sin(way.arc) * cos(way.angle), cos(way.arc)) / way.leg))
    end
)[1];

-- How near that is. A minute's polling can miss a pass straight overhead by kilometres.
create macro closest_approach_km(latitude_1, longitude_1, latitude_2, longitude_2, latitude, longitude) as if(
    closest_share(latitude_1, longitude_1, latitude_2, longitude_2, latitude, longitude) in (0, 1),
    least(distance_km(latitude_1, longitude_1, latitude, longitude), distance_km(latitude_2, longitude_2, latitude, longitude)),
    6371 * abs(asin(
        sin(distance_km(latitude_1, longitude_1, latitude, longitude) / 6371)
        * sin(radians(bearing(latitude_1, longitude_1, latitude, longitude) - bearing(latitude_1, longitude_1, latitude_2, longitude_2)))
    ))
);

-- Where a great circle leads, in degrees, from a latitude on a track after an arc. Those two are radians.

create macro latitude_reached(latitude, track, arc) as degrees(asin(greatest(-1, least(1,
    sin(radians(latitude)) * cos(arc) + cos(radians(latitude)) * sin(arc) * cos(track)
))));

create macro longitude_gained(latitude, track, arc) as degrees(atan2(
    sin(track) * sin(arc),
    cos(radians(latitude)) * cos(arc) - sin(radians(latitude)) * sin(arc) * cos(track)
));

-- Aircraft

-- Nothing rolls this fast: tyres are rated to about 105 m/s.
create macro is_too_fast_to_roll(velocity) as coalesce(velocity > 120, false);

create macro is_fast_enough_to_fly(speed) as speed >= 25;

-- Several sources have no ground flag at all; their aircraft are flying. So is one whose speed belies its flag.
create macro is_airborne
    (on_ground) as not coalesce(on_ground, false),
    (on_ground, velocity) as not coalesce(on_ground, false) or is_too_fast_to_roll(velocity);

-- Categories 16 to 20 are vehicles and obstacles.
create macro is_aircraft(category) as coalesce(category not between 16 and 20, true);

-- Steps that no aircraft makes in that many milliseconds, unless it says itself that it is supersonic.
create macro is_position_jump(km, ms, velocity) as km > 20 and km * 1e6 > greatest(450, 1.3 * velocity) * abs(ms);
-- Hindsight goes by the mean speed, as a false position can report whatever speed would explain it.
create macro cannot_both_be(fix, other) as is_position_jump(
    distance_km(fix.latitude, fix.longitude, other.latitude, other.longitude),
    fix.fix_ms - other.fix_ms,
    coalesce((fix.velocity + other.velocity) / 2, fix.velocity, other.velocity)
);
create macro is_altitude_jump(metres, ms) as abs(metres) > 600 + 100 * ms / 1000;

-- A place that is repeated this soon is frozen, and no witness for or against a jump.
create macro is_frozen_place(is_unmoved, ms) as is_unmoved and ms <= minutes_in_ms(2);

-- After this long unheard, an aircraft may have stopped somewhere.
create macro is_silence(ms) as ms > minutes_in_ms(20);

-- Whether a position's faults put its place or its height in doubt. A false ground flag does neither.
create macro is_off_track(data_faults) as coalesce(data_faults not in ('', 'false_ground'), false);

-- A registration, such as FGKXA, is all letters. An airline's callsign has a digit after its code.
create macro airline_code(callsign) as nullif(regexp_extract(callsign, '^([A-Z]{3})\d', 1), '');

-- Military and rescue flights, such as PEG41, have two digits. An airline keeps such low numbers for its large airports.
create macro is_airline_flight(callsign, is_at_large_airport) as
    airline_code(callsign) is not null and (is_at_large_airport or not regexp_full_match(callsign, '[A-Z]{3}\d\d'));

-- An aggregate over the aircraft that use an airline's code. The lists keep airlines that are gone, whose codes others
-- now use. Leased aircraft often have a neighbour's address, so only a fleet that is all from other continents tells.
create macro can_be_fleet_of(airline_continent, address_continent) as
    bool_or(airline_continent = address_continent) is not false;

-- A callsign as reference.callsign_routes lists it: BAW007 is BAW7, and EZY00AB is EZY0AB.
create macro route_callsign(callsign) as regexp_replace(callsign, '^([A-Z]{3})0+(\d)', '\1\2');

create macro is_emergency_code(squawk) as squawk in ('7500', '7600', '7700');

-- An aircraft's emergency, or NULL: its squawk, or else the status that it declares, as the squawk that means the same
-- where there is one. `lifeguard` marks a medical flight, which is routine.
create macro emergency_of(squawk, emergency) as case
    when is_emergency_code(squawk) then squawk
    when emergency = 'unlawful' then '7500'
    when emergency = 'nordo' then '7600'
    when emergency = 'general' then '7700'
    when emergency in ('minfuel', 'downed') then emergency
end;

create macro emergency_meaning(code) as case code
    when '7500' then 'unlawful interference'
    when '7600' then 'radio failure'
    when 'minfuel' then 'minimum fuel'
    when 'downed' then 'aircraft down'
    else 'emergency'
end;

-- The place of a turbulence or an icing on its scale, from 0 for none. Moderate is 4.
create macro severity_rank(severity) as
    list_position(['none', 'trace', 'light', 'light-moderate', 'moderate', 'moderate-severe', 'severe', 'extreme'], severity) - 1;

-- Runways

-- How far a true heading is from the magnetic one that a runway is named for. NULL near the poles, where that can be any angle.
create macro degrees_off_name(name, heading, latitude) as
    if(abs(latitude) < 70, abs(turn_between(10 * try_cast(regexp_extract(name, '^\d+') as integer), heading)), null);

-- Of a position's distances to the nearest two centrelines, far from the runways: whether the first is sure.
create macro is_clearly_nearest(distances_m, far_m) as coalesce(distances_m[2] - distances_m[1] > 80 + 0.01 * far_m, true);

-- Whether a position on the ground is on a runway and faces along it; and whether it is faster than taxiing, too.
create macro is_on_runway(angle, distance_m) as angle <= 10 and distance_m <= 50;
create macro is_rolling_on_runway(speed, angle, distance_m) as speed >= 15 and is_on_runway(angle, distance_m);

create macro mean_step_seconds(first_seen, last_seen, positions) as
    (epoch_ms(last_seen) - epoch_ms(first_seen)) / 1000 / nullif(positions - 1, 0);

-- What was found; or else 0 where positions so many seconds apart would have shown it, and NULL where they would not.
create macro counted_go_arounds(found, step_seconds) as coalesce(nullif(found, 0), if(step_seconds <= 120, 0, null));
create macro counted_holding(minutes, step_seconds) as coalesce(round(minutes, 1), if(step_seconds <= 75, 0, null));

-- Whether the place that a position lies north and east of is in a box, or within 5 km of it.
create macro is_in_area(latitude, longitude, north_m, east_m, south, north, west, east) as
    latitude - km_to_degrees(north_m / 1000) between south - km_to_degrees(5) and north + km_to_degrees(5)
    and longitude - km_to_degrees(east_m / 1000) / cos(radians(latitude))
        between west - km_to_degrees(5) / cos(radians(latitude)) and east + km_to_degrees(5) / cos(radians(latitude));

-- In m/s, in the International Standard Atmosphere.
create macro speed_of_sound(altitude) as sqrt(1.4 * 287.05287::double * case
    when altitude <= 11000 then 288.15 - 0.0065 * altitude
    when altitude <= 20000 then 216.65
    when altitude <= 32000 then 216.65 + 0.001 * (altitude - 20000)
    when altitude > 32000 then 228.65 + 0.0028 * (altitude - 32000)
end);

-- The temperature of that atmosphere.
create macro standard_celsius(altitude) as 288.15 * pow(speed_of_sound(altitude) / speed_of_sound(0), 2) - 273.15;

-- Text

create macro blank_to_null(text) as nullif(trim(text), '');

-- A length of time for people, such as 40 s, 12 min or 2 h 5 min.
create macro spoken_duration(ms) as case
    when ms < 59500 then round(ms / 1000)::integer || ' s'
    when ms >= 59500 then concat_ws(' ', nullif(round(ms / 60000)::integer // 60, 0) || ' h', nullif(round(ms / 60000)::integer % 60, 0) || ' min')
end;

-- What two spellings of a name share: "Aerolíneas S.A." and "Aerolineas SA" give the same.
create macro name_letters(name) as regexp_replace(lower(strip_accents(name)), '[^a-z0-9]', '', 'g');

-- An aggregate: the most frequent value, and of several the least. It is quicker than an ordered `mode`.
create macro commonest(value) as if(min(value) = max(value), min(value), list_mode(list_sort(list(value))));
