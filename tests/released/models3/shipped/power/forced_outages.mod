# A unit's availability. With forced_outage, a loss of it overrides the ramp and the minimum up time.

param available_mw {u in UNITS, STEPS} >= 0, default max_mw[u];
param forced_outage {UNITS} binary;

# The hours in which a forced outage keeps a unit off, and the steps in which it may bring it down faster than its ramp.
set OUT_HOURS_OF {u in UNITS} := setof {t in 1..last_step * forced_outage[u]:  # @(hour)
    available_mw[u, t] < min_mw[u] or available_mw[u, t] = 0} hour[t];
set DERATED_STEPS_OF {u in UNITS} := {t in 1..last_step * forced_outage[u]: hour[t] not in OUT_HOURS_OF[u]
    and available_mw[u, t] + fall[u] < (if t = 1 then initial_mw[u] else available_mw[u, t - 1])};
param last_out {u in UNITS, t in HOURS} :=                        # the latest such hour off, or 0
    if t in OUT_HOURS_OF[u] then t else if t > 1 then last_out[u, t - 1];

var trip {u in UNITS, OUT_HOURS_OF[u]} >= 0;                      # in place of stop
var derated {u in UNITS, DERATED_STEPS_OF[u]} binary;             # 1 if the availability overrides the ramp

var tripped {u in UNITS, t in HOURS} = if t in OUT_HOURS_OF[u] then trip[u, t];
var lately_tripped {u in UNITS, t in HOURS} = sum {h in OUT_HOURS_OF[u]: t - down_h[u] < h and h <= t} trip[u, h];
var forced_fall {u in UNITS, t in STEPS}                          # [MW]
    = (if hour[t] in OUT_HOURS_OF[u] then span[u] * opens[t] * trip[u, hour[t]])
    + (if t in DERATED_STEPS_OF[u] then span[u] * derated[u, t]);

subject to availability_limit {u in UNITS, t in STEPS: available_mw[u, t] < max_mw[u]}:
    output[u, t] + reserve[u, t] <= available_mw[u, t];

subject to out_of_service {u in UNITS, t in OUT_HOURS_OF[u]}:
    on[u, t] + start[u, t] + stop[u, t] = 0;

# A derating overrides the ramp only down to what is still available.
subject to derated_output {u in UNITS, t in DERATED_STEPS_OF[u]}:
    above_min[u, t] - (available_mw[u, t] - min_mw[u]) * derated[u, t] >= 0;

subject to derated_while_on {u in UNITS, t in DERATED_STEPS_OF[u]}:
    derated[u, t] - on[u, hour[t]] <= 0;
