# Units that are always on.

param must_run {UNITS} binary;
param back_at {u in UNITS} := if initial_tripped[u] = 1 then max(earliest_start[u], switched_at[u] + down_h[u]) else 1;

# After an outage, a must-run unit comes back as soon as its minimum down time and its trajectory allow.
subject to must_stay_on {u in UNITS, t in HOURS:
        must_run[u] = 1 and t >= back_at[u] and (last_out[u, t] = 0 or t > last_out[u, t] + startup_h[u])}:
    on[u, t] + lately_tripped[u, t] = 1;
