# Joins master.mod and subproblem.mod, in place of the Benders cuts, when both are solved as one.

# The fuel in (8) ties the two networks. This row's dual is the slope of a Benders cut.  [kSm3/h]
subject to fuel_coupling {u in GAS_UNITS, t in STEPS}:            # @needed
    fuel_burnt[u, t] - fuel[u, t] = 0;

# So does the power that the gas network takes.  [MW]
subject to load_coupling {g in GAS_LOADS, t in STEPS}:            # @needed
    power_drawn[g, t] - gas_load[g, t] = 0;

# And so does the change of fuel in a state whose units respond.  [kSm3/h]
subject to fuel_change_coupling {(s, u) in FUELLED, t in STEPS}:  # @needed
    extra_fuel[s, u, t] - fuel_change[s, u, t] = 0;
