"""What order numbers and asset ids say about which order a row is."""

# A number with no digit but 0, such as "cash", "n/a" or "0", only fills its cell. It is stored as
# typed, and matched as no number.
ORDER_NUMBER = r"CASE WHEN regexp_matches(work_order, '[^\PN0]') THEN ltrim(work_order, '0') END"
"""SQL for the number that orders are matched by."""

UNPADDED = "ltrim(lower(asset), '0')"
"""SQL for an id as a spreadsheet leaves it. `0012` is not `12`, so this alone matches nothing."""

MATCHED_BY = f"{ORDER_NUMBER} AS number, {UNPADDED} AS unpadded"

# Samples never claim a planner's rows, although their ids may be the same.
NOT_SAMPLE = "import_id NOT IN (SELECT id FROM imports WHERE sample NOT NULL)"
