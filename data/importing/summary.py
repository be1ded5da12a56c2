"""What an import did, or would do."""

from dataclasses import dataclass, field


@dataclass
class Summary:
    """The first four figures count only the rows that were added."""

    assets: int = 0
    work_orders: int = 0
    failures: int = 0
    total_cost: float = 0.0
    rejected: int = 0
    updated: int = 0
    unchanged: int = 0
    skipped: int = 0
    """Rows that are not faulty, but not wanted: totals, repeated headers, filtered rows."""
    register: bool = False
    classes: list[str] = field(default_factory=list)
    similar_class: str | None = None
    """Where the file starts a class: a stored one that has most of its asset ids."""
    records_begin: dict[str, str] = field(default_factory=dict)
    """The setting proposed for each class whose assets are already old at their first record."""
    rejections: list[str] = field(default_factory=list)
    """The first few, each with its line."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    """Where the import may have lost, doubled, replaced or misplaced records."""
    import_id: int | None = None
    """None where nothing was stored."""

    @property
    def added(self) -> int:
        return self.assets if self.register else self.work_orders

    def table(self) -> list[tuple[str, str]]:
        """The figures as a planner reads them."""
        rows = [("New assets", f"{self.assets:,}")]
        if not self.register:
            rows = [
                ("New work orders", f"{self.work_orders:,}"),
                ("Assets", f"{self.assets:,}"),
                ("Failures", f"{self.failures:,}"),
            ]
        if self.total_cost:
            rows.append(("Total cost", f"{self.total_cost:,.2f}"))
        counts = {
            "Updated": self.updated,
            "Already stored": self.unchanged,
            "Skipped": self.skipped,
        }
        rows += [(label, f"{count:,}") for label, count in counts.items() if count]
        return [*rows, ("Rejected", f"{self.rejected:,}")]
