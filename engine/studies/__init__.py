"""From a class's records to a policy: one module a planner's question."""
