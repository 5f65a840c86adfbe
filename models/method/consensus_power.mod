# The power side as a block of the consensus method. It is solved with master.mod, while that has no Benders cuts,
# and its objective is left out of reported costs. docs/method.md has the equations.  @all steers
#
# The block pays a price for its fuel, and the square of its distance from what the gas network agrees to deliver. The
# square is in straight pieces, which keeps the block an LP for the warm simplex method.

set SQUARE_PIECES;                                                # 1, 2, ...; the last one has no end
param agreed_fuel {GAS_UNITS, STEPS};                             # [kSm3/h]
param fuel_price {GAS_UNITS, STEPS};                              # the multiplier  [$ per kSm3/h]
param square_piece_width {GAS_UNITS, STEPS, SQUARE_PIECES};       # [kSm3/h]
param square_piece_cost {GAS_UNITS, STEPS, SQUARE_PIECES};        # of the whole piece  [$]

var piece_above {GAS_UNITS, STEPS, k in SQUARE_PIECES} >= 0, <= if k + 1 in SQUARE_PIECES then 1 else Infinity;
var piece_below {GAS_UNITS, STEPS, k in SQUARE_PIECES} >= 0, <= if k + 1 in SQUARE_PIECES then 1 else Infinity;

minimize consensus_fuel:                                          # @needed
    sum {u in GAS_UNITS, t in STEPS} (
        fuel_price[u, t] * fuel[u, t]
        + sum {k in SQUARE_PIECES} (
            square_piece_cost[u, t, k] * piece_above[u, t, k] + square_piece_cost[u, t, k] * piece_below[u, t, k]));

subject to fuel_copy {u in GAS_UNITS, t in STEPS: card(SQUARE_PIECES) > 0}:
    fuel[u, t] - sum {k in SQUARE_PIECES} (
        square_piece_width[u, t, k] * piece_above[u, t, k] - square_piece_width[u, t, k] * piece_below[u, t, k])
    = agreed_fuel[u, t];

# The same for the power that the gas network takes.  [MW]
param agreed_load {GAS_LOADS, STEPS};
param load_price {GAS_LOADS, STEPS};
param load_piece_width {GAS_LOADS, STEPS, SQUARE_PIECES};
param load_piece_cost {GAS_LOADS, STEPS, SQUARE_PIECES};

var load_piece {GAS_LOADS, STEPS, k in SQUARE_PIECES, {-1, 1}} >= 0, <= if k + 1 in SQUARE_PIECES then 1 else Infinity;

minimize consensus_loads:                                         # @needed
    sum {g in GAS_LOADS, t in STEPS} (
        load_price[g, t] * gas_load[g, t]
        + sum {k in SQUARE_PIECES, side in {-1, 1}} load_piece_cost[g, t, k] * load_piece[g, t, k, side]);

subject to load_copy {g in GAS_LOADS, t in STEPS: card(SQUARE_PIECES) > 0}:
    gas_load[g, t] - sum {k in SQUARE_PIECES, side in {-1, 1}}
        side * load_piece_width[g, t, k] * load_piece[g, t, k, side]
    = agreed_load[g, t];

# The same for the change of fuel in a state whose units respond.
param agreed_change {FUELLED, STEPS} default 0;                   # [kSm3/h]
param change_price {FUELLED, STEPS} default 0;
param change_piece_width {FUELLED, STEPS, SQUARE_PIECES} default 1;
param change_piece_cost {FUELLED, STEPS, SQUARE_PIECES} default 0;

var change_piece {FUELLED, STEPS, k in SQUARE_PIECES, {-1, 1}} >= 0, <= if k + 1 in SQUARE_PIECES then 1 else Infinity;

minimize consensus_fuel_change:                                   # @needed
    sum {(s, u) in FUELLED, t in STEPS} (
        change_price[s, u, t] * fuel_change[s, u, t]
        + sum {k in SQUARE_PIECES, side in {-1, 1}} change_piece_cost[s, u, t, k] * change_piece[s, u, t, k, side]);

subject to fuel_change_copy {(s, u) in FUELLED, t in STEPS: card(SQUARE_PIECES) > 0}:
    fuel_change[s, u, t]
    - sum {k in SQUARE_PIECES, side in {-1, 1}} side * change_piece_width[s, u, t, k] * change_piece[s, u, t, k, side]
    = agreed_change[s, u, t];
