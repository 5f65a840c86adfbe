# Electrolysers, which turn power into gas. Their gas counts by its energy, and blending is not modelled.

set ELECTROLYSERS;
param electrolyser_node {ELECTROLYSERS} symbolic;
param electrolyser_load {ELECTROLYSERS} symbolic;                 # its name among the GAS_LOADS
param electrolyser_gas {ELECTROLYSERS} > 0;                       # [kSm3/MWh]
set ELECTROLYSERS_AT {n in NODES} := {e in ELECTROLYSERS: electrolyser_node[e] = n};

var electrolysis {e in ELECTROLYSERS, t in STEPS} = power_drawn[electrolyser_load[e], t];  # [MW]
var electrolyser_supply {s in STATES, n in NODES, t in STEPS}     # [kSm3/h]
    = sum {e in ELECTROLYSERS_AT[n]} electrolyser_gas[e] * load_in_state[s, electrolyser_load[e], t];
