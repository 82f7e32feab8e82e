"""Plans for any circuit: folds are chosen by search, and sized by linear programming."""
