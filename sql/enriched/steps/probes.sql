-- The positions that may belong to a take-off, a landing or a go-around of the range, each with how far to look for its runway.
-- uses: enriched/steps/low_tracks
--
-- let: fastest_landing_mps = 130
-- let: fastest_go_around_mps = 110
-- let: sinking_mps = -0.5
-- let: level_mps = 1
-- let: climbing_mps = 1.5
-- let: lasting_climb_m = 250
-- let: dip_m = 100: how far it has come down before a go-around
-- let: level_m = 15: one that has lost less has not come down at all

with recent as (
    select
        *,
        later_gain >= $lasting_climb_m as climbs_later,
        climb < $descent_mps and earlier_loss >= $dip_m and climbs_later and speed <= $fastest_go_around_mps as may_go_around
    from low_tracks
    -- A position in the air is weighed against those of the next minutes.
    where is_ground or ms between epoch_ms($range_start) and epoch_ms($range_end) + $shortest_state
),

judged as (
    select
        *,
        after_ms is null or is_before_ground or is_near_end as may_land,
        before_ms is null or is_after_ground as may_take_off,
        speed <= $fastest_landing_mps as is_slow_enough,
        climb < $sinking_mps as is_descending,
        climb < $level_mps as is_not_climbing,
        climb > $climbing_mps as is_climbing,
        -- As on a take-off roll, which is low, slow and lined up too.
        is_descending is not true and (is_after_ground or (earlier_loss < $level_m and ms - before_ms <= $trend) is true)
            as has_not_come_down
    from recent
    where if(is_ground, (before_ms is not null and not is_after_ground) or (after_ms is not null and not is_before_ground), may_land or may_take_off or may_go_around)
)

select
    *,
    -- From a runway's end, with 5 km for the runway itself.
    case
        when is_ground then 8
        when is_after_ground or is_before_ground then 40
        when after_ms is null and is_slow_enough and is_not_climbing is not false then if(is_descending, 25, 8)
        when before_ms is null and (is_climbing or climbs_later) then if(is_climbing, 25, 5)
        when may_go_around then 10
        when is_descending and is_near_end and is_slow_enough then 6
    end as reach_km
from judged
where reach_km is not null
