# The power of the compressors for which it has a limit, burns gas, has a price or comes from the grid.

set POWERED;                                                      # @(compressor)
set ELECTRIC;                                                     # @(compressor)
param max_power_mw {POWERED} >= 0;
param compressor_gas {POWERED} >= 0;                              # [kSm3/MWh]
param compressor_cost {POWERED} >= 0;                             # [$/MWh]

set COMPRESSING := {s in STATES, c in POWERED, t in STEPS: (s, 'compressor', c, t) in RUNNING};
set BURNERS_AT {n in NODES} := {c in POWERED: compressor_gas[c] > 0 and inlet['compressor', c] = n};

# A plane can fall below zero, which is harmless unless it would make gas or money.  [MW]
var compressor_power {(s, c, t) in COMPRESSING}                   # @upper(max_power, MW)
    >= if compressor_gas[c] + compressor_cost[c] > 0 or c in ELECTRIC then 0 else -Infinity,
    <= if max_power_mw[c] < Infinity then device_share[s, 'compressor', c, t] * max_power_mw[c] else Infinity;

var compressor_fuel {s in STATES, n in NODES, t in STEPS}         # [kSm3/h]
    = sum {c in BURNERS_AT[n]: (s, c, t) in COMPRESSING} compressor_gas[c] * compressor_power[s, c, t];

minimize compressor_energy:                                       # @steady
    sum {(s, c, t) in COMPRESSING: s = 'base'} step_h * compressor_cost[c] * compressor_power[s, c, t];
