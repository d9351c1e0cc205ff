-- What each factor of an aircraft's risk measured. enriched.flights_weather stores which factors scored, but not their
-- points. These come from today's settings, and are left out unless they add up to the stored score.

with factors as (
    select aircraft.*, precipitation_tier, metar.weather as reported, unnest(string_split(risk_factors, ',')) as factor
    from shown_aircraft as aircraft
    left join weather_observations using (weather_station, weather_time)
    left join formatted.metars as metar on station = aircraft.weather_station and observed_at = aircraft.weather_time
    where risk_factors != ''
),

reasons as (
    select icao24, risk_score, strpos(risk_factors, factor) as place, unnest(case factor
        when 'thunderstorm' then { text: 'Thunderstorm', points: $risk_storm_points }
        when 'gusts' then {
            text: format('{} of {:.0f} km/h', if(weather_station is null or wind_gusts_10m > wind_speed_10m, 'Gusts', 'Wind'), wind_gusts_10m),
            points: if(wind_gusts_10m > $risk_gusts_severe_kmh, $risk_gusts_severe_points, $risk_gusts_strong_points)
        }
        when 'precipitation' then {
            -- A METAR gives no amount.
            text: coalesce(
                format('Precipitation of {:.1f} mm in 15 min', precipitation),
                concat(if(precipitation_tier = 'heavy', 'Heavy precipitation', 'Precipitation'), ', reported as ' || reported)
            ),
            points: if(
                precipitation > $risk_precipitation_heavy_mm or precipitation_tier = 'heavy',
                $risk_precipitation_heavy_points,
                $risk_precipitation_light_points
            )
        }
        when 'low_visibility' then {
            text: format('Visibility of {:,} m', round(visibility)::bigint),
            points: if(visibility < $risk_visibility_poor_m, $risk_visibility_poor_points, $risk_visibility_reduced_points)
        }
        when 'cloud_cover' then {
            text: format('Cloud cover of {}%', round(cloud_cover)::bigint),
            points: if(cloud_cover > $risk_cloud_overcast_percent, $risk_cloud_overcast_points, $risk_cloud_broken_points)
        }
        when 'low_altitude' then {
            text: format('Airborne at only {:,} m', round(baro_altitude)::bigint),
            points: $risk_low_altitude_points
        }
    end)
    from factors
)

select icao24, list({ text: text, points: if(adds_up, points, null)::double } order by place) as reasons
from (select *, least(100, sum(points) over (partition by icao24)) = risk_score as adds_up from reasons)
group by icao24
