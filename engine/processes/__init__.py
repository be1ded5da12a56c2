"""How failures and costs build up over an asset's life."""
