"""A virtual CMM. It shares no code with the planner or the writers, so that it can check them."""
