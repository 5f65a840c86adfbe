param co2 {UNITS} default 0.4;
minimize carbon: 5 * sum {u in UNITS, t in STEPS} step_h * co2[u] * output[u, t];

var stored {t in STEPS} = sum {k in PIPES} linepack['base', k, t];
subject to cushion {t in STEPS}: stored[t] >= 18000;

subject to reserve_requirement {t in STEPS}:
    sum {u in UNITS} reserve[u, t] + reserve_shortfall[t] >= 1.1 * reserve_mw[t];

drop never_stops;
