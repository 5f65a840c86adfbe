# What both networks know: time, and what joins them. To add up a rate over time, multiply it by step_h.

param horizon integer, > 0;                                       # [h]
set HOURS := 1..horizon;
param steps_per_hour integer, > 0, default 1;
param step_h := 1 / steps_per_hour;                               # a step's length  [h]
param last_step := horizon * steps_per_hour;
set STEPS := 1..last_step;                                        # the same as HOURS, unless step_minutes is below 60
param hour {t in STEPS} := ceil(t / steps_per_hour);              # the one in which a step lies
param opens {t in STEPS} := if (t - 1) mod steps_per_hour = 0 then 1 else 0;  # 1 for the first step of an hour

set GAS_UNITS;                                                    # the units that burn gas  @(unit)
set GAS_LOADS;                                                    # electrolysers and electric compressors  @(load)
param max_gas_load_mw {GAS_LOADS} >= 0;
param flow_per_mw {GAS_LOADS} > 0;                                # puts a load on the scale of the fuel  [kSm3/MWh]
set FUELLED dimen 2;                                              # units and loads in a response  @(outage, element)
