# How fast a well's production may change.  [kSm3/h]

param ramp_up_ksm3_h {WELLS} >= 0;
param ramp_down_ksm3_h {WELLS} >= 0;
param initial_ksm3_h {WELLS} default -1;                          # -1: not given

# A well that is cut back falls at once, and recovers by its ramp.
subject to well_ramp {(s, w) in WELLS_IN, t in STATE_STEPS[s]:    # @limit(well_ramp_limit, kSm3/h per h)
        t > 1 and min(ramp_up_ksm3_h[w], ramp_down_ksm3_h[w]) < Infinity}:
    (if well_share[s, w, t] < 1 then -well_max[w, t - 1] / step_h else -ramp_down_ksm3_h[w])
    <= (production[s, w, t] - (if t > first_step[s] then production[s, w, t - 1] else production['base', w, t - 1]))
    / step_h <= ramp_up_ksm3_h[w];

subject to first_well_ramp {(s, w) in WELLS_IN: initial_ksm3_h[w] >= 0 and first_step[s] = 1}:
    # @limit(first_ramp_limit, kSm3/h)
    (if well_share[s, w, 1] = 1 then initial_ksm3_h[w] - min(ramp_down_ksm3_h[w] * step_h, initial_ksm3_h[w]))
    <= production[s, w, 1] <= initial_ksm3_h[w] + min(ramp_up_ksm3_h[w] * step_h, well_max[w, 1]);
