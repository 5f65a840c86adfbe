# In a large grid, an island's buses that only draw power are pooled as one load. A bus leaves the pool when its price
# calls for shedding or spilling there, or when an edit uses it.

set NODAL;                                                        # the buses with a balance of their own  @(bus)
set UNITS_AT {b in NODAL} := {u in UNITS: unit_bus[u] = b};
param pool_demand {ISLANDS, STEPS} >= 0;                          # of the buses outside NODAL  [MW]
param pool_shift_factor {LINES, STEPS};                           # the pool's mean PTDF, weighted by demand

var pool_load {i in ISLANDS, t in STEPS} >= 0, <= pool_demand[i, t];

var pool_flow {(l, t) in WATCHED} = pool_shift_factor[l, t] * pool_load[island[from_bus[l]], t];
