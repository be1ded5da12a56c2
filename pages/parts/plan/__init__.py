"""The tabs of the fleet plan, and what they share."""
