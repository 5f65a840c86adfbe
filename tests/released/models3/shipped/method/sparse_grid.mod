# Where rows of shift factors would be too many or too long, every line is watched and takes its flow from its
# neighbours, by Kirchhoff's laws. A line of a spanning tree carries what its far bus injects and receives. Any other
# line closes a loop, round which the angle differences add up to 0.

param by_kirchhoff binary;                                        # 1 if so
set TREE dimen 2;                                                 # with that far bus, if it is in NODAL  @(line, bus)
set FOLLOWS dimen 2;                                              # @(line, line)
set FAR_BUS {l in LINES} := setof {(l, b) in TREE} b;
set NEIGHBOURS {l in LINES} := setof {(l, k) in FOLLOWS} k;
param neighbour_factor {FOLLOWS};

var kirchhoff_flow {(l, t) in WATCHED}                            # less what the phase shifters drive  [MW]
    = sum {b in FAR_BUS[l]} (if from_bus[l] = b then 1 else -1) * net_injection[b, t]
    + sum {k in NEIGHBOURS[l]} neighbour_factor[l, k] * (line_flow[k, t] - shifter_flow[k]);
