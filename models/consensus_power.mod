# The power side as a block of the consensus method. It is solved with master.mod, less the Benders cuts, and its
# objectives are left out of reported costs. docs/method.md has the equations.
#
# The block pays a price for its fuel, and the square of its distance from what the gas network agrees to deliver. The
# square is in pieces that double in width, which keeps the block an LP for the warm simplex method.

set DOUBLINGS := 0..8;
param agreed_fuel {GAS_UNITS, HOURS};                             # [kSm3/h]
param fuel_price {GAS_UNITS, HOURS};                              # the multiplier  [$/kSm3]
param first_piece {GAS_UNITS, HOURS} > 0;                         # its width; the last piece has no end  [kSm3/h]
param first_piece_cost >= 0;                                      # [$/kSm3]

var fuel_apart {GAS_UNITS, HOURS};                                # the fuel, less the agreed one  [kSm3/h]
var apart_piece {u in GAS_UNITS, t in HOURS, {-1, 1}, k in DOUBLINGS}
    >= 0, <= if k + 1 in DOUBLINGS then 2 ^ k * first_piece[u, t] else Infinity;

minimize consensus_fuel:
    sum {u in GAS_UNITS, t in HOURS} fuel_price[u, t] * fuel_apart[u, t];

minimize consensus_square:
    sum {u in GAS_UNITS, t in HOURS, side in {-1, 1}, k in DOUBLINGS}
        (3 * 2 ^ k - 2) * first_piece_cost * apart_piece[u, t, side, k];

subject to fuel_copy {u in GAS_UNITS, t in HOURS}:
    fuel[u, t] - fuel_apart[u, t] = agreed_fuel[u, t];

subject to apart_pieces_add_up {u in GAS_UNITS, t in HOURS}:
    fuel_apart[u, t] - sum {side in {-1, 1}, k in DOUBLINGS} side * apart_piece[u, t, side, k] = 0;
