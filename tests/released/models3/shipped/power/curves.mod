# Curves of cost and of fuel. A curve is its value at min_mw, and then straight pieces that get steeper.

set COST_PIECES dimen 2;                                          # (unit, piece of its cost curve)
param curve_cost_at_min {UNITS};                                  # [$/h]
param cost_piece_from {COST_PIECES} >= 0;                         # [MW]
param cost_piece_mw {COST_PIECES} >= 0;
param cost_piece_slope {COST_PIECES};                             # [$/MWh]
set COST_PIECES_OF {u in UNITS} := setof {(u, k) in COST_PIECES} k;

set FUEL_PIECES dimen 2;                                          # (unit, piece of its fuel curve)
param curve_fuel_at_min {UNITS};                                  # [kSm3/h]
param fuel_piece_mw {FUEL_PIECES} >= 0;
param fuel_piece_slope {FUEL_PIECES};                             # [kSm3/MWh]
set FUEL_PIECES_OF {u in UNITS} := setof {(u, k) in FUEL_PIECES} k;

var cost_piece {COST_PIECES, STEPS} >= 0;                         # [MW]
var fuel_piece {(u, k) in FUEL_PIECES, STEPS} >= 0, <= fuel_piece_mw[u, k];
var fuel_piece_full {FUEL_PIECES, STEPS} binary;

var curve_costs = sum {u in UNITS: curve_cost_at_min[u] != 0} curve_cost_at_min[u] * sum {t in HOURS} on[u, t]
    + sum {(u, k) in COST_PIECES, t in STEPS} step_h * cost_piece_slope[u, k] * cost_piece[u, k, t];
var curve_fuel {u in GAS_UNITS, t in STEPS}                       # [kSm3/h]
    = curve_fuel_at_min[u] * on[u, hour[t]] + sum {k in FUEL_PIECES_OF[u]} fuel_piece_slope[u, k] * fuel_piece[u, k, t];

subject to cost_pieces_add_up {u in UNITS, t in STEPS: card(COST_PIECES_OF[u]) > 0}:
    sum {k in COST_PIECES_OF[u]} cost_piece[u, k, t] - above_min[u, t] = 0;

# The part of a piece above the start-up cap is out of reach in the first hour on, and likewise in the last.
subject to cost_piece_width {(u, k) in COST_PIECES, t in STEPS}:
    cost_piece[u, k, t] - cost_piece_mw[u, k] * on[u, hour[t]]
    + (cost_piece_mw[u, k] - max(0, min(cost_piece_mw[u, k], startup_max_mw[u] - cost_piece_from[u, k])))
        * start[u, hour[t]]
    + (if hour[t] < horizon and up_h[u] > 1 then
        (cost_piece_mw[u, k] - max(0, min(cost_piece_mw[u, k], shutdown_max_mw[u] - cost_piece_from[u, k])))
        * stop[u, hour[t] + 1])
    <= 0;

subject to fuel_pieces_add_up {u in UNITS, t in STEPS: card(FUEL_PIECES_OF[u]) > 0}:
    sum {k in FUEL_PIECES_OF[u]} fuel_piece[u, k, t] - above_min[u, t] = 0;

# Fuel pieces fill in order. Costs do so unaided, but a network with gas to spare would pay to waste it.
subject to fuel_piece_fills {(u, k) in FUEL_PIECES, t in STEPS: k < card(FUEL_PIECES_OF[u])}:
    fuel_piece[u, k, t] - fuel_piece_mw[u, k] * fuel_piece_full[u, k, t] >= 0;

subject to fuel_piece_waits {(u, k) in FUEL_PIECES, t in STEPS}:
    fuel_piece[u, k, t] - fuel_piece_mw[u, k] * (if k = 1 then on[u, hour[t]] else fuel_piece_full[u, k - 1, t]) <= 0;
