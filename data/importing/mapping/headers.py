"""The column names that maintenance systems and people use for each field.

Besides plain English they cover Fleetio, Maximo, SAP PM and AssetWorks. Each list runs from the
most to the least certain. Names that could mean two things, such as "Hours", are left out.
"""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache

Columns = dict[str, tuple[str, ...]]
"""The file's columns for each field. Only a sum has more than one."""

_ASSET = """asset, assetnum, unit, equipment, eq equip, equip, equnr, vehicle, veh, fleet, machine,
    truck, bus, plant item, asset tag, asset code, equipment code, vehicle code, vehicle name,
    asset name, unit name, equipment name, machine name, fahrzeug, vehicule, vehiculo, equipo"""
_OTHER_IDS = (
    "registration, rego, reg, license plate, vin, serial, functional location, functional loc"
)
_CLASS = """class, asset class, equipment class, vehicle class, unit class, class class maint,
    asset type, equipment type, vehicle type, unit type, machine type, object type, asset category,
    equipment category, vehicle category, vehicle group, asset group"""
_METER = """meter, meter 1 life total, life meter, meter reading, meter value, primary meter,
    odometer, odometer reading, odo, mileage, hour meter, engine hours, machine hours, smu, smr,
    operating hours, run hours, meter 1 reading, meter 1, current meter, current odometer,
    last meter 1 reading,
    counter reading, completion meter, miles, km, kms, kilometers, kilometres, kilometerstand,
    betriebsstunden, kilometrage, kilometraje"""
_REPORTED = "reported date, report date, date reported, reported, issued at, issue date"
_CREATED = """create date, created date, date created, creation date, created on, created at,
    created, erdat"""

_ORDER_HEADERS = {
    "asset": f"{_ASSET}, {_OTHER_IDS}",
    "kind": """kind, job type, work type, wo type, work order type, order type, auart, pm type,
        maintenance type, maint type, type of work, type of maintenance, repair priority class,
        repair type, service type, event type, activity type, work category, work class,
        auftragsart, type, event, tipo, typ""",
    "date": """date, wo date, work order date, order date, failure date, breakdown date,
        service date, repair date, job date, work date, event date, maintenance date,
        date of service, date of repair, datum, fecha""",
    "meter": _METER,
    "class": _CLASS,
    "component": """component, component name, system, subsystem, assembly, bautl, vmrs system,
        system code, object part, failed part, baugruppe""",
    "cost": """cost, total cost, total actual cost, actual total cost, total act costs,
        total actual costs, act total cost, total costs, actual cost, actual costs, total amount,
        wo cost, wo total, work order cost, job cost, repair cost, maintenance cost, service cost,
        invoice total, invoice amount, grand total, totsum actual, total sum actual, total, amount,
        costs, kosten, gesamtkosten, cout, costo, coste""",
    "repair_hours": """repair hours, repair hrs, repair time, time to repair, repair duration,
        labor hours, labor hrs, actual labor hours, actlabhrs, total labor hours, labor time,
        actual hours, actual work, work hours, hours worked, man hours, duration, duration hours""",
    "downtime_hours": """downtime hours, downtime, downtime hrs, downtime hrs user,
        downtime hrs shop, down hours, hours down, hours out of service, breakdown duration,
        breakdown dur, auszt""",
    "status": """status, work order status, wo status, order status, job status, system status""",
    "work_order": """unique work order, work order, wo, wonum, order, aufnr, repair order, ro,
        job, job card, ticket, service entry, auftrag, number""",
    "description": """description, work description, wo description, work order description,
        job description, short text, original short text, ktext, summary, service tasks,
        service task, work performed, work done, what was done, problem, complaint, details, notes,
        comments, comment, remarks, repair reason desc, reas for repair desc, repair reason, task,
        kurztext, beschreibung, descripcion""",
    "opened": f"""opened, date opened, open date, datetime open, opened at, opened on, date in,
        actual start, act start, actstart, actual start date, malfunction start, malfunct start,
        started at, started, start date, date started, start, start time, {_REPORTED},
        basic start date, bas start date, bsc start date, bsc start, gstrp, eckstarttermin,
        {_CREATED}""",
    "closed": """actual finish, act finish, actfinish, actual finish date, actual end,
        actual end date, actual completion date,
        malfunction end, malfunct end, datetime finished, completed at, completed, completed date,
        date completed, completion date, completed on, finished, finish date, date finished,
        date out, closed, date closed, close date, closed date, datetime closed, closed at,
        closed on, end date, finish, end, end time""",
    "reported": f"{_REPORTED}, {_CREATED}",
    "excluded": "excluded",
}
_REGISTER_HEADERS = {
    "asset": f"{_ASSET}, name, {_OTHER_IDS}",
    "class": f"{_CLASS}, category, type, group",
    "in_service": """in service, in service date, date in service, commissioned, commission date,
        start up date, install date, installation date, installed, delivery date, acquired,
        acquisition date, date acquired, purchase date, date purchased, purchased,
        year in service, in service year, year acquired, year purchased""",
    "retired": """retired, retired date, retire date, date retired, retirement date,
        out of service date, disposal date, disposed, date disposed, decommissioned, sold,
        sale date, date sold""",
    "purchase_price": """purchase price, purchase cost, acquisition value, acquisition cost,
        original cost, capital cost, price, cost""",
    "meter": _METER,
}
# Where no column holds the total, one column of each of these adds up to it.
_COST_PARTS = (
    "labor cost, labor costs, actual labor cost, actlabcost, labor subtotal, labor total, labor",
    """parts cost, part cost, parts costs, material cost, materials cost, actual material cost,
        actmatcost, parts subtotal, parts total, parts, materials, material""",
    """commercial cost, comml cost, outside cost, vendor cost, sublet cost, sublet, external cost,
        outside labor, contractor cost, actual service cost, actservcost""",
    "tool cost, actual tool cost, acttoolcost",
    "other cost, other costs, misc cost",
)

ORDER_FIELDS = tuple(_ORDER_HEADERS)
REGISTER_FIELDS = tuple(_REGISTER_HEADERS)
SUMMED_FIELDS = ("cost", "repair_hours", "downtime_hours", "purchase_price")

_IDENTIFIERS = ("asset", "work_order")
_NUMBER_WORD = re.compile(r"(?<=.)(number|num|nbr|no|nr|id)$")
_HOURS_IN = {
    "s|secs?|seconds": 1 / 3600,
    "mins?|minutes": 1 / 60,
    "d|days": 24.0,
    "wks|weeks": 168.0,
}
_CURRENCY = r".*(currency|wae?hrung).*|(curr?|ccy|crcy|waers|devise|moneda|valuta)(code|key)?\d*"
_UNIT_HEADERS = {
    "cost": _CURRENCY,
    "purchase_price": _CURRENCY,
    "meter": r".*(meter|odo|mileage|distance|counter)\d?(units?|uom)\d*",
}
# In SAP, "(T)" is no unit: it marks the time of day that goes with a column of dates.
_UNIT = re.compile(
    r"[(\[](?!t(ime)?[)\]]).*?[)\]]|[\s_](in[\s_])?"
    rf"(usd|eur|gbp|aud|cad|nzd|chf|km|mi|miles|h|hrs|hours|{'|'.join(_HOURS_IN)})$"
)


def squeezed(text: str) -> str:
    """Only the letters and digits, in lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text).casefold()
    return "".join(filter(str.isalnum, letters)).replace("labour", "labor")


def guess_columns(headers: Sequence[str], register: bool) -> Columns:
    columns: Columns = {}
    free = list(headers)
    for field, names in (_REGISTER_HEADERS if register else _ORDER_HEADERS).items():
        if found := _best(free, names, field in _IDENTIFIERS):
            columns[field] = (found,)
            free.remove(found)
    if not register and "cost" not in columns:
        parts = tuple(found for names in _COST_PARTS if (found := _best(free, names)))
        if parts:
            columns["cost"] = parts
    times = [field for field in ("opened", "closed") if field in columns]
    if "date" in columns:
        columns.pop("reported", None)
    elif len(times) == 1:
        columns["date"] = columns.pop(times[0])
    return columns


def looks_like_register(headers: Sequence[str]) -> bool:
    """It has a column that only a register has, and none that only work orders have."""
    register = guess_columns(headers, register=True)
    priced = any("purchase" in squeezed(name) for name in register.get("purchase_price", ()))
    signs = priced + len({"in_service", "retired"} & set(register))
    taken = set().union(*register.values())
    if signs > 1:  # Then this is when the asset was entered, and not an order.
        taken.add(_best(headers, _CREATED) or "")
    rest = guess_columns([name for name in headers if name not in taken], register=False)
    of_orders = {"kind", "date", "opened", "closed", "work_order"} & set(rest)
    return signs > 0 and not of_orders


def recognised(headers: Sequence[str]) -> int:
    """How many fields these names would fill."""
    return max(len(guess_columns(headers, register)) for register in (False, True))


def hours_per_unit(header: str) -> float:
    """What a 1 means in a column of durations, such as "Downtime (days)"."""
    plurals = r"(?<=[a-z])(\(s\)|['’]s)"  # "Hour(s)" names no seconds.
    words = re.findall(r"[a-z]+", re.sub(plurals, "s", header.casefold()))
    units = (hours for unit, hours in _HOURS_IN.items() for w in words if re.fullmatch(unit, w))
    return next(units, 1.0)


def unit_columns(headers: Sequence[str], field: str) -> list[str]:
    """The columns that name the currency or the unit of a field, row by row."""
    pattern = _UNIT_HEADERS.get(field)
    return [header for header in headers if pattern and re.fullmatch(pattern, squeezed(header))]


def _best(headers: Sequence[str], names: str, numbered: bool = False) -> str | None:
    ranks = _ranks(names)
    matches = []
    for place, header in enumerate(headers):
        matches += [
            (ranks[spelling], looseness, place)
            for looseness, spelling in enumerate(_spellings(header, numbered))
            if spelling in ranks
        ]
    return headers[min(matches)[2]] if matches else None


@lru_cache(4096)  # Each cell near a file's top is tried as the name of every field.
def _spellings(header: str, numbered: bool) -> tuple[str, ...]:
    spellings = (squeezed(header), squeezed(_UNIT.sub("", header.casefold())))
    if numbered:  # "Unit No" is "Unit".
        return (*spellings, *(_NUMBER_WORD.sub("", spelling) for spelling in spellings))
    return spellings


@cache
def _ranks(names: str) -> dict[str, int]:
    return {squeezed(name): rank for rank, name in enumerate(names.split(","))}
