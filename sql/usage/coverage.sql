-- A minute that the feed observed: it delivered then, if only an empty sky, or on either side at its usual step.
-- The usual step is the upper quartile of the steps in the hour before, or in the hour after if that is longer, as the polling
-- may change. Half as much again is allowed. A step of over 20 minutes is never usual.
--
-- kind: view
-- look_back: 100m
-- look_ahead: 80m
-- let: longest_step = 20m
-- let: around = 1h
-- let: least_steps = 3: fewer on one side may be gaps themselves
-- let: slack = 1.5
--
-- columns: minute from work.feed_minutes
-- column: aircraft integer: How many aircraft had a position in it; NULL in a minute between two polls

with steps as (
    select
        aircraft,
        epoch_ms(minute) as minute_ms,
        lag(minute_ms) over in_time as before_ms,
        if(minute_ms - before_ms <= $longest_step, epoch_ms(first_heard) - epoch_ms(lag(last_heard) over in_time), null) as step_ms
    from work.feed_minutes
    window in_time as (order by minute)
),

judged as (
    select
        *,
        quantile_disc(step_ms, 0.75) over earlier as earlier_ms,
        quantile_disc(step_ms, 0.75) over later as later_ms,
        step_ms <= $slack * coalesce(
            greatest(if(count(step_ms) over earlier >= $least_steps, earlier_ms, null), if(count(step_ms) over later >= $least_steps, later_ms, null)),
            least(earlier_ms, later_ms)
        ) as is_usual
    from steps
    window
        earlier as (order by minute_ms range between $around preceding and 1 preceding),
        later as (order by minute_ms range between 1 following and $around following)
)

select from_epoch_ms(ms) as minute, if(ms = minute_ms, aircraft, null) as aircraft
from (select *, unnest(generate_series(if(is_usual, before_ms + 60000, minute_ms), minute_ms, 60000)) as ms from judged)
