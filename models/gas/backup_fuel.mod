# Fuel that the units do not take from the network: it comes from a tank, or does not arrive.

set BACKUP_UNITS;                                                 # the gas units that have a backup fuel  @(unit)
param backup_cost_per_mwh {BACKUP_UNITS} >= 0;
param backup_mwh {BACKUP_UNITS} >= 0;                             # what the tank holds
param backup_ksm3_per_mwh {BACKUP_UNITS} > 0;                     # the gas that it replaces
set BACKUP_UNITS_AT {n in NODES} := GAS_UNITS_AT[n] inter BACKUP_UNITS;

var backup {STATES union {'base'}, BACKUP_UNITS, STEPS} >= 0;     # [MW]
var backup_spared {REFUELLED, BACKUP_UNITS, STEPS} >= 0;          # scheduled, and not burnt after a response  [MW]
var fuel_shortfall {GAS_UNITS, STEPS} >= 0;                       # in the base state  [kSm3/h]

include gas/backup_deliveries.mod;
include gas/one_fuel.mod;

var fuel_not_drawn {s in STATES, n in NODES, t in STEPS}          # [kSm3/h]
    = sum {u in GAS_UNITS_AT[n]: s = 'base'} fuel_shortfall[u, t]
    + sum {u in BACKUP_UNITS_AT[n]} backup_ksm3_per_mwh[u] * backup[s, u, t];
var spared_backup {s in STATES, u in BACKUP_UNITS, t in STEPS} = if s in REFUELLED then backup_spared[s, u, t];
var backup_costs = sum {s in BASE, t in STEPS} step_h * (
    sum {u in BACKUP_UNITS} backup_cost_per_mwh[u] * backup[s, u, t]
    + sum {u in GAS_UNITS} fuel_shortfall_per_ksm3[u] * fuel_shortfall[u, t]);
var outage_backup_costs = sum {s in OUTAGES, u in BACKUP_UNITS, t in STATE_STEPS[s]}
    probability[s] * step_h * backup_cost_per_mwh[u]
    * (backup[s, u, t] - backup['base', u, t] + spared_backup[s, u, t]);

# What a unit does not take from the network is at most what it burns.  [kSm3/h]
subject to fuel_replaced {s in STATES, u in GAS_UNITS, t in STATE_STEPS[s]: s = 'base' or u in BACKUP_UNITS}:
    (if s = 'base' then fuel_shortfall[u, t]) + (if u in BACKUP_UNITS then backup_ksm3_per_mwh[u] * backup[s, u, t])
    - fuel_burnt[u, t] - added_fuel[s, u, t] <= 0;

# Only an outage may shed the units' gas. Elsewhere the bound on gas_shed does this.
subject to shed_limit {s in OUTAGES, n in NODES, t in STATE_STEPS[s]: card(GAS_UNITS_AT[n]) > 0}:
    gas_shed[s, n, t] - sum {u in GAS_UNITS_AT[n]} fuel_burnt[u, t] - added_fuel_at[s, n, t]
    + sum {u in BACKUP_UNITS_AT[n]} backup_ksm3_per_mwh[u] * backup[s, u, t] <= gas_demand[n, t];

# An outage burns the backup fuel that is scheduled, and may add what the tank then still holds.  [MW] and [MWh]
subject to scheduled_backup {s in OUTAGES, u in BACKUP_UNITS, t in STATE_STEPS[s]}:
    backup[s, u, t] - backup['base', u, t] + spared_backup[s, u, t] >= 0;

subject to backup_tank {s in STATES, u in BACKUP_UNITS: backup_mwh[u] < Infinity}:  # @limit(tank, MWh)
    sum {t in 1..first_step[s] - 1} step_h * backup['base', u, t]
    + sum {t in STATE_STEPS[s]} step_h * backup[s, u, t] - delivered_backup[u] <= backup_mwh[u];
