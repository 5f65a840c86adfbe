# Tighter limits, which run --secure-transients sets where a replay breaks the real ones. Missing one costs as much as
# breaking a real limit, and that cost is left out of the results.

set MARGINS dimen 4;                                              # 1: above, -1: below  @(state, node, step, side)
param tight_bar {MARGINS};
set TIGHTENED := {(s, n, t, side) in MARGINS: s in STATES};

var margin_missed {TIGHTENED} >= 0;                               # [bar]

var margin_costs = sum {(s, n, t, side) in TIGHTENED: s = 'base'}  # [$]
    step_h * pressure_per_bar_h * margin_missed[s, n, t, side];
var outage_margin_costs = sum {(s, n, t, side) in TIGHTENED: s != 'base'}
    step_h * pressure_per_bar_h * margin_missed[s, n, t, side];

subject to tight_pressure_limit {(s, n, t, side) in TIGHTENED}:   # @limit(pressure_margin, bar)
    side * pressure[s, n, t] - margin_missed[s, n, t, side] <= side * tight_bar[s, n, t, side];
