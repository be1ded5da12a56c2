"""The columns of the app's own files, and the words that they hold."""

ORDER_COLUMNS = {
    "asset": "VARCHAR",
    "kind": "VARCHAR",
    "date": "DATE",
    "meter": "DOUBLE",
    "class": "VARCHAR",
    "component": "VARCHAR",
    "cost": "DOUBLE",
    "repair_hours": "DOUBLE",
    "downtime_hours": "DOUBLE",
    "status": "VARCHAR",
    "work_order": "VARCHAR",
    "description": "VARCHAR",
}
REGISTER_COLUMNS = {
    "asset": "VARCHAR",
    "class": "VARCHAR",
    "in_service": "DATE",
    "retired": "DATE",
    "purchase_price": "DOUBLE",
    "meter": "DOUBLE",
}
ORDER_VALUES = (*ORDER_COLUMNS, "excluded")
"""Everything about an order that an import or a correction can change."""

KINDS = ("failure", "preventive", "renewal", "other", "reading")
STATUSES = ("open", "closed", "abandoned")
