"""What an order's number says about which order it is."""

# A number with no digit but 0, such as "cash", "n/a" or "0", only fills its cell. It is stored as
# typed, and matched as no number.
ORDER_NUMBER = r"CASE WHEN regexp_matches(work_order, '[^\PN0]') THEN ltrim(work_order, '0') END"
"""SQL for the number that orders are matched by."""
