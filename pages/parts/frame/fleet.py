"""The visitor's store, and its records as every visitor shares them."""

from dataclasses import replace
from pathlib import Path

import streamlit as st

from data import records
from data.samples import offer_samples
from data.store import Store, default_path
from engine import NoAnswerError
from engine.records import ClassRecords

from .. import link
from ..access import Visitor
from ..cache import forget_everything, remember

_latest_version: dict[Path, str] = {}


def connect(visitor: Visitor) -> None:
    """Give this run the visitor's own rights to the store, and the data's present version."""
    shared = _open(default_path())
    version = shared.version()
    if _latest_version.setdefault(shared.path, version) != version:
        _latest_version[shared.path] = version
        forget_everything()
    st.session_state["store"] = replace(shared, user=visitor.name, may_edit=visitor.may_edit)
    st.session_state["data_version"] = version


def store() -> Store:
    return st.session_state["store"]


def class_names() -> list[str]:
    return _class_names(store().path, st.session_state["data_version"])


def records_of(name: str) -> ClassRecords:
    return _records(store().path, st.session_state["data_version"], name)


def choose_class() -> str:
    """The picker that all pages share."""
    names = class_names()
    if not names:
        raise NoAnswerError("There are no records yet. Import work orders on the Data page.")
    options = {name: name for name in names}
    return link.select("class", "Asset class", options, label_visibility="collapsed", width=300)


@st.cache_resource(max_entries=4, show_spinner="Opening the records…")
def _open(path: Path) -> Store:
    opened = Store.open(path)
    offer_samples(opened)
    return opened


@remember(4)
def _class_names(path: Path, version: str) -> list[str]:
    return records.class_names(Store(path))


@remember(64, "Reading the records…")
def _records(path: Path, version: str, name: str) -> ClassRecords:
    return records.load_class(Store(path), name)
