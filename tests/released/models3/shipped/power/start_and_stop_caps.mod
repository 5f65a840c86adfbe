# Caps on output and reserve in the first and the last hour on, which take the place of the ramps there.  [MW]

param startup_max_mw {UNITS} >= 0;                                # below min_mw, the unit can never start
param shutdown_max_mw {UNITS} >= 0;                               # below min_mw, it can never stop
param initial_peak_mw {UNITS} >= 0;                               # output and reserve, in the hour before hour 1

# Measured above min_mw.
param start_span {u in UNITS} := min(startup_max_mw[u], max_mw[u]) - min_mw[u];
param stop_span {u in UNITS} := min(shutdown_max_mw[u], max_mw[u]) - min_mw[u];
param step_rise {u in UNITS} := min(ramp_up_mw[u] * step_h, span[u]);

# What a recent start or a coming stop takes from a unit's capacity.
var out_of_reach {u in UNITS, t in STEPS}
    = sum {h in 0..min(hour[t] - 1 - last_out[u, hour[t]], opens[t] * max(0, up_h[u] - 2)):
        start_span[u] + h * rise[u] < span[u]} (span[u] - start_span[u] - h * rise[u]) * start[u, hour[t] - h]
    + if hour[t] < horizon then
        (if up_h[u] > 1 then span[u] - stop_span[u] else max(0, start_span[u] - stop_span[u])) * stop[u, hour[t] + 1];

# Output and reserve may rise by an hour's ramp from where the step begins, and output may fall by a step's.
var allowed_rise {u in UNITS, t in STEPS}
    = rise[u] * (on[u, hour[t]] - start[u, hour[t]]) + start_span[u] * start[u, hour[t]];
var allowed_fall {u in UNITS, t in STEPS}
    = fall[u] * (on[u, hour[t]] - opens[t] * start[u, hour[t]]) + stop_span[u] * opens[t] * stop[u, hour[t]];

# In a step shorter than an hour, output rises by that step's share of the ramp.
subject to step_ramp_up {u in UNITS, t in STEPS:                  # @limit(ramp_up_limit, MW)
        step_h < 1 and step_rise[u] < span[u] and (t > 1 or initial_mw_known[u] = 1)}:
    above_min[u, t] - above_min_before[u, t]
    - step_rise[u] * (on[u, hour[t]] - opens[t] * start[u, hour[t]]) - start_span[u] * opens[t] * start[u, hour[t]]
    <= 0;

# A unit that may run for a single hour can meet both caps at once, so it needs a second row.
subject to capacity_before_stop {u in UNITS, t in STEPS: hour[t] < horizon and up_h[u] = 1 and stop_span[u] < span[u]}:
    above_min[u, t] + reserve[u, t] - span[u] * on[u, hour[t]]
    + (span[u] - stop_span[u]) * stop[u, hour[t] + 1] + max(0, stop_span[u] - start_span[u]) * start[u, hour[t]] <= 0;

subject to first_hour_stop {u in UNITS: initial_span[u] > stop_span[u] or initial_peak_mw[u] > shutdown_max_mw[u]}:
    stop[u, 1] = 0;

# A cap below min_mw rules out every start, or every stop.
subject to never_starts {u in UNITS, t in HOURS: start_span[u] < 0}:
    start[u, t] = 0;

subject to never_stops {u in UNITS, t in HOURS: stop_span[u] < 0}:
    stop[u, t] = 0;
