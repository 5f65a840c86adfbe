# The hours in which commitment.csv holds a unit on or off.

set HELD dimen 2;                                                 # @(unit, hour)
param held_on {HELD};                                             # 1 or 0

subject to given_commitment {(u, t) in HELD}:                     # @needed
    on[u, t] = held_on[u, t];
