# What the gas network takes from the grid, for its electrolysers and its electric compressors.  [MW]

param gas_load_bus {GAS_LOADS} symbolic;
param load_cut_slope {CUTS, GAS_LOADS, STEPS};                    # [$/MW]
set GAS_LOADS_AT {b in NODAL} := {g in GAS_LOADS: gas_load_bus[g] = b};

var gas_load {g in GAS_LOADS, STEPS} >= 0, <= max_gas_load_mw[g];  # @upper(max_power, MW)

var gas_network_load {b in NODAL, t in STEPS} = sum {g in GAS_LOADS_AT[b]} gas_load[g, t];
var gas_load_costs {c in CUTS} = sum {g in GAS_LOADS, t in STEPS} load_cut_slope[c, g, t] * gas_load[g, t];  # [$]
