"""The DuckDB store, import and export, and the samples. All SQL lives here."""
