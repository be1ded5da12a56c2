"""From the store's rows to the arrays that the engine takes.

`cleaning` builds temporary tables in steps: `staging`, `ages`, `observation`, `events`. The
loader and the data-quality view read the same tables, so they cannot disagree.
"""

from .loading import class_names, load_class

__all__ = ["class_names", "load_class"]
