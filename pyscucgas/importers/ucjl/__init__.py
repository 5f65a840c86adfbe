"""UnitCommitment.jl instances."""
