"""From the single questions to a plan for the whole fleet."""
