# These rows follow from the others, but stated in the binaries they tighten the relaxation. They are left out when an
# edit changes or removes a statement of the power side.  @all implied

param outlet_mw {UNITS} default Infinity;                         # more than its bus can use and export

subject to enough_outlet {u in UNITS, t in STEPS: outlet_mw[u] < max_mw[u] and startup_h[u] + shutdown_h[u] = 0}:
    output[u, t] - outlet_mw[u] * on[u, hour[t]] - spill[unit_bus[u], t] - gas_network_load[unit_bus[u], t] <= 0;

subject to enough_capacity {t in STEPS}:                          # @apart  @limit(reserve_requirement, MW)
    sum {u in UNITS} (
        if startup_h[u] + shutdown_h[u] > 0 then output[u, t] + reserve[u, t]
        else available_mw[u, t] * on[u, hour[t]]
            - max(0, available_mw[u, t] - min_mw[u] - start_span[u]) * start[u, hour[t]]
            - (if hour[t] < horizon and up_h[u] > 1 then
                max(0, available_mw[u, t] - min_mw[u] - stop_span[u]) * stop[u, hour[t] + 1]))
    + sum {e in BATTERIES} discharge[e, t] + total_shed[t] + reserve_shortfall[t]
    >= reserve_mw[t] + sum {b in BUSES} power_demand[b, t] - sum {r in RENEWABLES} renewable_max[r, t];
