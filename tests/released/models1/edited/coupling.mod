# Joins master.mod and subproblem.mod, in place of fuel_link and the Benders cuts, when both are solved as one.

# (8) is the only tie between the two networks. This row's dual is the slope of a Benders cut.  [kSm3/h]
subject to fuel_coupling {u in GAS_UNITS, t in HOURS}:
    fuel_burnt[u, t] - fuel[u, t] = 0;


# On a network too large to hold its outage states in one LP, each outage is solved apart, and its cost comes back as
# cuts on what it takes over from the base state.

set OUTAGE_CUTS dimen 2;                                          # (outage, number)
set CUT_OUTAGES := setof {(s, c) in OUTAGE_CUTS} s;
param outage_cut_constant {OUTAGE_CUTS};                          # [$]
param fuel_slope {OUTAGE_CUTS, GAS_UNITS, HOURS} default 0;       # [$/kSm3]
param production_slope {OUTAGE_CUTS, WELLS, HOURS} default 0;     # [$/kSm3]
param withdrawal_slope {OUTAGE_CUTS, STORAGES, HOURS} default 0;  # [$/kSm3]

var outage_cost {CUT_OUTAGES} >= 0;                               # [$]

minimize outage_estimate:
    sum {s in CUT_OUTAGES} outage_cost[s];

subject to outage_cut {(s, c) in OUTAGE_CUTS}:
    outage_cost[s] - sum {t in HOURS} (
        sum {u in GAS_UNITS} fuel_slope[s, c, u, t] * fuel_burnt[u, t]
        + sum {w in WELLS} production_slope[s, c, w, t] * production['base', w, t]
        + sum {g in STORAGES} withdrawal_slope[s, c, g, t] * (withdrawal[g, t] - injection[g, t]))
    >= outage_cut_constant[s, c];
