"""What only `fleetplan import` needs: its flags, and what it prints."""
