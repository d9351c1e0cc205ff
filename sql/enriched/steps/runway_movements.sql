-- A take-off or a landing. Either the aircraft was seen on the ground next to its flight, or its track begins or ends as one would.
-- uses: enriched/steps/observed_ends
-- uses: enriched/steps/inferred_ends
--
-- let: departure_spread = 3: departures stray this many times as far as approaches, so parallels are harder to tell apart
-- let: replay_mps = -3: a steeper descent than any that levelling off gives

-- Of landings in quick succession, the last counts.
with movements as (
    from (select *, true as is_observed from observed_ends union all by name select *, false as is_observed from inferred_ends)
    qualify kind = 'takeoff' or coalesce(lead(ms) over (partition by icao24, kind order by ms) - ms > $shortest_state, true)
),

-- Of parallel runways, it must be clearly nearer to one.
runways as (
    select
        icao24,
        ms,
        kind,
        if(
            is_clearly_nearest(min(misfit_m, 2) filter (is_aligned), if(kind = 'landing', 1, $departure_spread) * min(distance_m)),
            arg_min(runway, misfit_m) filter (is_aligned),
            null
        ) as runway,
        arg_min(heading, misfit_m) filter (is_aligned) as heading,
        coalesce(arg_min(runway_ms, misfit_m) filter (is_aligned), if(kind = 'landing', min(runway_ms), max(runway_ms))) as runway_ms,
        min(distance_m) as distance_m
    from end_fits
    semi join movements using (icao24, ms, kind, airport_icao)
    group by icao24, ms, kind
)

select
    kind,
    icao24,
    callsign,
    airport_icao,
    coalesce(under.runway, runways.runway) as runway,
    coalesce(under.heading, runways.heading) as heading,
    is_observed,
    ms as airborne_ms,
    -- One position between two on the ground is part of a circuit, which it has flown if it descends, and else has yet to fly.
    if(is_after_ground and is_before_ground and (kind = 'takeoff') = (climb < 0 is true), least($shortest_state, abs(ground_ms - ms)), null)
        as circuit_ms,
    -- It can be rolling at that position. But a flight with one position takes off before it, and lands after it.
    if(
        kind = 'landing',
        greatest(ms + coalesce(circuit_ms, if(is_after_ground or climb > 0, 1000, -$leeway)), least(runway_ms, ground_ms, ms + $longest_gap)),
        least(ms - coalesce(circuit_ms, if(is_before_ground or climb < 0, 0, -$leeway)), greatest(coalesce(runway_ms, likely_ms), ground_ms, ms - $longest_gap))
    ) as time_ms,
    distance_m
from flight_ends
join movements using (icao24, ms, kind)
left join runways using (icao24, ms, kind)
-- A feed can replay a position of the approach after the landing. No jet comes down so soon after leaving, and is then heard no more.
-- It stays among the observed ends until here, which keeps it from being taken for a second landing.
where (is_after_ground and ms - before_ms <= $trend and after_ms is null and speed > $jet_mps and climb < $replay_mps) is not true
