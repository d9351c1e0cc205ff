-- An aircraft's 10-minute window. `window_totals` comes from totals/window_totals.sql.

-- Rounded, so that the order of a sum cannot tip a mean over a threshold.
with compared as (
    select
        this.*,
        round(this.avg_velocity - before.avg_velocity, 6) as velocity_trend,
        round(this.avg_altitude - before.avg_altitude, 6) as altitude_trend
    from window_totals as this
    left join window_totals as before
        on before.icao24 = this.icao24 and before.start_ms = this.start_ms - minutes_in_ms(10)
    where this.start_ms >= epoch_ms($range_start)
)

select
    *,
    from_epoch_ms(start_ms) as window_start,
    from_epoch_ms(start_ms + minutes_in_ms(10)) as window_end,
    max_velocity - min_velocity as velocity_range,
    max_altitude - min_altitude as altitude_change,
    -- Equal values give exactly 0, though the means of their parts may differ by a rounding error.
    case when velocities > 1 then if(velocity_range = 0, 0, velocity_squares / (velocities - 1)) end
        as velocity_variance,
    case when altitudes > 1 then if(altitude_change = 0, 0, altitude_squares / (altitudes - 1)) end
        as altitude_variance,
    rate_sum / nullif(rates, 0) as avg_vertical_rate,
    100 * anomaly_count / nullif(scored_events, 0) as anomaly_rate,
    case
        when stays_grounded then 'stationary'
        when starts_grounded and not ends_grounded then 'takeoff'
        when ends_grounded then 'landing'
        when altitude_variance is null then null
        when round(sqrt(altitude_variance), 6) < $windows_stable_altitude_m then 'stable_cruise'
        else 'maneuvering'
    end as flight_behavior,
    case when coalesce(velocity_trend, altitude_trend) is not null then coalesce(
        nullif(concat_ws(
            ',',
            if(velocity_trend > $windows_velocity_trend_mps, 'accelerating', null),
            if(velocity_trend < -$windows_velocity_trend_mps, 'decelerating', null),
            if(altitude_trend > $windows_altitude_trend_m, 'climbing', null),
            if(altitude_trend < -$windows_altitude_trend_m, 'descending', null)
        ), ''),
        'stable'
    ) end as trend_summary
from compared
