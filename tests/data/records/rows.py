"""Rows put straight into a store, so that these tests do not depend on the importer."""

import io

import pandas as pd

from data.records import load_class


def insert(store, table, rows, name="trucks", import_id=1):
    """``rows`` is CSV text, a path or a frame."""
    if not isinstance(rows, pd.DataFrame):
        source = io.StringIO(rows.strip()) if isinstance(rows, str) else rows
        rows = pd.read_csv(source, dtype=str, skipinitialspace=True)
    rows = rows.assign(**{"class": name, "import_id": import_id})
    with store.write() as connection:
        if table == "work_orders":
            taken = connection.execute("SELECT count(*) FROM work_orders").fetchall()[0][0]
            rows = rows.assign(id=range(taken + 1, taken + 1 + len(rows)))
        connection.register("given", rows)
        connection.execute(f"INSERT INTO {table} BY NAME FROM given")


def loaded(store, orders, register=None, **settings):
    insert(store, "work_orders", orders)
    if register is not None:
        insert(store, "assets", register)
    return load_class(store, "trucks", settings)
