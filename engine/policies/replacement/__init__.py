"""When to replace an asset or a part instead of repairing it (Dube 2016, chapters 3 and 4).

`rules` holds the textbook rules. `spending` holds limits on a repair bill that change with age,
and the verdict on one quote.
"""
