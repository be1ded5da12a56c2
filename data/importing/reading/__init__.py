"""Any supported file as a table of text, with its header found and each row's line known."""

from .source import Source, open_file

__all__ = ["Source", "open_file"]
