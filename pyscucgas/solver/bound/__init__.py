"""A proven lower bound on the cost, from models/relaxation.mod."""
