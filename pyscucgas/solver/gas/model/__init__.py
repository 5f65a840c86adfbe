"""The gas network as the data of subproblem.mod, and a solution of it as arrays."""
