# Joins master.mod and subproblem.mod, in place of the Benders cuts, when both are solved as one.

# (8) is the only tie between the two networks. This row's dual is the slope of a Benders cut.  [kSm3/h]
subject to fuel_coupling {u in GAS_UNITS, t in STEPS}:            # @needed
    fuel_burnt[u, t] - fuel[u, t] = 0;
