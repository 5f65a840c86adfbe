"""The subproblem of a large network, as blocks that agree by ADMM: each gas state, and the power side."""
