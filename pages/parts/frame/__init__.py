"""What surrounds every page: the check of who is looking, the menu, and the stored records."""

from .fleet import choose_class, class_names, records_of, store
from .shell import enter, heading, page_file, run

__all__ = [
    "choose_class",
    "class_names",
    "enter",
    "heading",
    "page_file",
    "records_of",
    "run",
    "store",
]
