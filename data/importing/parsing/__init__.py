"""From a file's text to typed rows, with a reason for every row that is left out.

Formats are decided from whole columns, and then applied in SQL.
"""

from .query import Staged
from .staging import code_counts, stage

__all__ = ["Staged", "code_counts", "stage"]
