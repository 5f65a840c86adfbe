# The line pack with which a pipe begins a step. An outage starts from the base state's, and a pipe keeps its gas while
# it is out.  [kSm3]

set HANDOVERS;                                                    # the steps after which an outage strikes  @(step)
param initial_linepack {PIPES} >= 0;
param step_before {PIPES_IN, t in STEPS} default t - 1;           # the last in which the pipe worked

var handover_linepack {PIPES, HANDOVERS};                         # in the base state

var linepack_before {(s, k, t) in FLOWING}
    = if step_before[s, k, t] >= first_step[s] then linepack[s, k, step_before[s, k, t]]
    else if first_step[s] > 1 then handover_linepack[k, first_step[s] - 1]
    else initial_linepack[k];

subject to handover {s in BASE, k in PIPES, t in HANDOVERS}:
    linepack[s, k, t] - handover_linepack[k, t] = 0;
