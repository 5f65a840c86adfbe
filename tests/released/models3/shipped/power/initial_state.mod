# What each unit did before hour 1.

param initial_h {UNITS} integer;                                  # hours on if positive, hours off if negative
param initial_mw {UNITS} >= 0;
param initial_mw_known {UNITS} binary;                            # if not, step 1 may have any output
param initial_wait_h {UNITS} integer, >= 0;                       # until it may start

param was_on {u in UNITS} := if initial_h[u] > 0 then 1 else 0;
param switched_at {u in UNITS} := 1 - abs(initial_h[u]);          # the hour of the last start or stop before hour 1
param initial_span {u in UNITS} := was_on[u] * (initial_mw[u] - min_mw[u]);  # above min_mw  [MW]
param held_on_h {u in UNITS} := was_on[u] * (up_h[u] - initial_h[u]);  # what is left of its minimum up time

var on_before {u in UNITS, t in HOURS} = if t > 1 then on[u, t - 1] else was_on[u];
var above_min_before {u in UNITS, t in STEPS} = if t > 1 then above_min[u, t - 1] else initial_span[u];

subject to notice_to_start {u in UNITS, t in HOURS: t <= initial_wait_h[u]}:
    start[u, t] = 0;
