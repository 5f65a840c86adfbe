# Output in the hours before a start and after a stop, while a unit counts as off.

set STARTUP_STEPS dimen 2;                                        # (unit, hours before its first hour on)
set SHUTDOWN_STEPS dimen 2;                                       # (unit, hours after its last hour on)
param startup_step_mw {STARTUP_STEPS} >= 0;
param shutdown_step_mw {SHUTDOWN_STEPS} >= 0;
param initial_startup_h {UNITS} integer, >= 0;                    # of a start-up trajectory that is under way
param initial_tripped {UNITS} binary;                             # 1 if it is off since a forced outage

param startup_h {u in UNITS} := sum {(u, h) in STARTUP_STEPS} 1;
param shutdown_h {u in UNITS} := sum {(u, h) in SHUTDOWN_STEPS} 1;
param earliest_start {u in UNITS} := startup_h[u] - initial_startup_h[u] + 1;

# A unit stays off for its minimum down time, and for as long as its two trajectories take.
param down_h {u in UNITS} := max(1, min_down_h[u], startup_h[u] + shutdown_h[u]);
param held_off_h {u in UNITS} := (1 - was_on[u]) * (down_h[u] - abs(initial_h[u]));  # what is left of that

# Before a start, after a stop, and after a stop before hour 1.  [MW]
var trajectory_output {u in UNITS, t in STEPS}
    = sum {h in 1..startup_h[u]: hour[t] + h <= horizon} startup_step_mw[u, h] * start[u, hour[t] + h]
    + sum {h in 1..shutdown_h[u]: hour[t] - h >= 0} shutdown_step_mw[u, h] * stop[u, hour[t] - h + 1]
    + if was_on[u] = 0 and initial_tripped[u] = 0 and hour[t] - switched_at[u] < shutdown_h[u]
        then shutdown_step_mw[u, hour[t] - switched_at[u] + 1];

# A start-up trajectory cannot begin before hour 1, and one that has begun runs to its end.
subject to time_to_start {u in UNITS, t in HOURS: t <= startup_h[u]}:
    start[u, t] = if t = earliest_start[u] then 1;
