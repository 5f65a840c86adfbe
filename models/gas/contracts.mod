# Contracts under which units buy their gas. Backup fuel counts against none.

set CONTRACTS;                                                    # @(contract)
set BUYERS dimen 2;                                               # @(contract, unit)
set GAS_DAYS;                                                     # 1, 2, ...; the first and the last may be cut short
param gas_day {STEPS};
param gas_day_h {GAS_DAYS} > 0;                                   # its whole length  [h]
param contract_max_ksm3 {CONTRACTS} >= 0;                         # in a gas day
param contract_max_ksm3_h {CONTRACTS} >= 0;
param contract_band {CONTRACTS} >= 0;                             # a share of the even take
param contract_paid_ksm3 {CONTRACTS} >= 0;                        # in a gas day, whether it is taken or not
param contract_untaken_per_ksm3 {CONTRACTS} >= 0;
param off_band_per_ksm3 >= 0;                                     # dearer than any shed

# What was taken in a gas day before hour 1: in all, over how many hours, and at what lowest and highest rates.
param earlier_take {CONTRACTS, GAS_DAYS} default 0;               # [kSm3]
param earlier_take_h {CONTRACTS, GAS_DAYS} default 0;             # [h]
param earlier_least_take {CONTRACTS} default Infinity;            # [kSm3/h]
param earlier_most_take {CONTRACTS} default 0;                    # [kSm3/h]

set CUTTABLE;                                                     # whose contract prices the loss of fuel  @(unit)
param cut_per_ksm3 {CUTTABLE} >= 0;

set BANDED := {c in CONTRACTS: contract_band[c] < Infinity};
set STEPS_OF_DAY {d in GAS_DAYS} := {t in STEPS: gas_day[t] = d};
set CUTTABLE_AT {n in NODES} := GAS_UNITS_AT[n] inter CUTTABLE;
param known_h {c in CONTRACTS, d in GAS_DAYS} := earlier_take_h[c, d] + step_h * card(STEPS_OF_DAY[d]);

var even_take {BANDED, GAS_DAYS};                                 # [kSm3/h]
var off_band {BANDED, STEPS} >= 0;                                # [kSm3/h]
var contract_untaken {CONTRACTS, GAS_DAYS} >= 0;                  # [kSm3]
var contract_overrun {REFUELLED, CONTRACTS, STEPS} >= 0;          # [kSm3/h]
var fuel_cut {OUTAGES, CUTTABLE, STEPS} >= 0;                     # [kSm3/h]

var gas_asked {s in STATES, u in GAS_UNITS, t in STEPS}           # [kSm3/h]
    = fuel_burnt[u, t] + added_fuel[s, u, t] - (if u in BACKUP_UNITS then backup_ksm3_per_mwh[u] * backup[s, u, t]);
var contract_take {s in BASE union REFUELLED, c in CONTRACTS, t in STEPS}  # [kSm3/h]
    = sum {(c, u) in BUYERS} (if t < first_step[s] then gas_asked['base', u, t] else gas_asked[s, u, t])
    - (if s = 'base' then sum {(c, u) in BUYERS} fuel_shortfall[u, t] else contract_overrun[s, c, t]);
var contract_cuts {s in STATES, n in NODES, t in STEPS} = sum {u in CUTTABLE_AT[n]: s != 'base'} fuel_cut[s, u, t];
var contract_cut_costs = sum {s in OUTAGES, u in CUTTABLE, t in STATE_STEPS[s]}
    probability[s] * step_h * cut_per_ksm3[u] * fuel_cut[s, u, t];

minimize contract_costs:
    sum {s in BASE, c in CONTRACTS, d in GAS_DAYS} contract_untaken_per_ksm3[c] * contract_untaken[c, d]
    + sum {s in BASE, c in BANDED, t in STEPS} step_h * off_band_per_ksm3 * off_band[c, t];

# A response runs over a cap only with a unit that is forced to, and the base state has then paid for that.
minimize no_overrun:                                              # @steers
    sum {s in REFUELLED, c in CONTRACTS, t in STEPS} step_h * off_band_per_ksm3 * contract_overrun[s, c, t];

# The caps hold in a response too. Their duals tell what one more kSm3 is worth.  [kSm3] and [kSm3/h]
subject to contract_day_cap {s in BASE union REFUELLED, c in CONTRACTS, d in GAS_DAYS:
        contract_max_ksm3[c] < Infinity}:
    # @limit(contract_daily_cap, kSm3)
    sum {t in STEPS_OF_DAY[d]} step_h * contract_take[s, c, t] <= max(contract_max_ksm3[c] - earlier_take[c, d], 0);

subject to contract_hour_cap {s in BASE union REFUELLED, c in CONTRACTS, t in STATE_STEPS[s]:
        contract_max_ksm3_h[c] < Infinity}:
    contract_take[s, c, t] <= contract_max_ksm3_h[c];             # @limit(contract_hourly_cap, kSm3/h)

# A gas day that is known only in part owes that part of the amount.  [kSm3]
subject to contract_take_or_pay {s in BASE, c in CONTRACTS, d in GAS_DAYS: contract_paid_ksm3[c] > 0}:
    sum {t in STEPS_OF_DAY[d]} step_h * contract_take[s, c, t] + contract_untaken[c, d]
    >= contract_paid_ksm3[c] * known_h[c, d] / gas_day_h[d] - earlier_take[c, d];  # @limit(contract_min_take, kSm3)

# The take stays within a band around its mean over the gas day.  [kSm3] and [kSm3/h]
subject to contract_mean {s in BASE, c in BANDED, d in GAS_DAYS}:
    known_h[c, d] * even_take[c, d] - sum {t in STEPS_OF_DAY[d]} step_h * contract_take[s, c, t]
    = if earlier_take_h[c, d] > 0 then earlier_take[c, d];

subject to contract_within_band {s in BASE, c in BANDED, t in STEPS, side in {-1, 1}}:  # @limit(contract_band, kSm3/h)
    side * contract_take[s, c, t] - (side + contract_band[c]) * even_take[c, gas_day[t]] - off_band[c, t] <= 0;

# So do the hours before hour 1. What they lie outside it counts in the first step.
subject to contract_earlier_band {s in BASE, c in BANDED, side in {-1, 1}:
        side = 1 or earlier_least_take[c] < Infinity}:
    (side + contract_band[c]) * even_take[c, 1] + off_band[c, 1]
    >= if side = 1 then earlier_most_take[c] else -earlier_least_take[c];

# In an outage a unit loses its gas at its contract's price, and no longer as a part of its node's shed. In a
# response it lowers its output instead.  [kSm3/h]
subject to fuel_cut_limit {s in OUTAGES, u in CUTTABLE, t in STATE_STEPS[s]}:
    fuel_cut[s, u, t] - (if s not in REFUELLED then gas_asked[s, u, t]) <= 0;

subject to other_shed_limit {s in OUTAGES, n in NODES, t in STATE_STEPS[s]:
        card(CUTTABLE_AT[n]) > 0 and s not in REFUELLED}:
    gas_shed[s, n, t] - sum {u in GAS_UNITS_AT[n] diff CUTTABLE} gas_asked[s, u, t] <= gas_demand[n, t];
