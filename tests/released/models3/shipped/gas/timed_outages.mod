# Outages that last for part of the day, or leave a share of a capacity.

set PIPES_OUT dimen 3;  # for a pipe that is out for a while  @(state, pipe, step)
param first_step {STATES} integer, default 1;                     # before it, the state is the base state
param well_share {STATES union {'base'}, WELLS, STEPS} default 1;
param well_floor {STATES union {'base'}, w in WELLS, t in STEPS} default well_min[w, t];

set STATE_STEPS {s in STATES} := first_step[s]..last_step;
set FLOWING := {(s, k) in PIPES_IN, t in STATE_STEPS[s]: (s, k, t) not in PIPES_OUT};
