import pytest

from data.importing import guess_mapping, undo_import
from data.importing.mapping.codes import guess_kind, guess_status
from engine import InputError
from tests.data.importing.files import load, look, stored

EXPORTS = {
    "Fleetio": {
        "asset": ["Vehicle Name"],
        "kind": ["Repair Priority Class"],
        "date": ["Completed At"],
        "meter": ["Meter"],
        "cost": ["Total Amount"],
        "description": ["Service Tasks"],
        None: ["Labor Subtotal", "Parts Subtotal", "Vendor"],
    },
    "Fleetio work orders": {
        "asset": ["Vehicle"],
        "work_order": ["Number"],
        "opened": ["Actual Start Date"],
        "closed": ["Actual Completion Date"],
        "reported": ["Issue Date"],
    },
    "SAP notifications": {
        "asset": ["Equipment"],
        "opened": ["Malfunct. start"],
        "closed": ["Malfunct.end"],
        "cost": ["TotSum (actual)"],
        None: ["Malfunction end (T)"],
    },
    "Maximo": {
        "work_order": ["WONUM"],
        "asset": ["ASSETNUM"],
        "kind": ["WORKTYPE"],
        "opened": ["ACTSTART"],
        "closed": ["ACTFINISH"],
        "cost": ["ACTLABCOST", "ACTMATCOST"],
        "repair_hours": ["ACTLABHRS"],
        "reported": ["REPORTDATE"],
        None: ["SITEID"],
    },
    "SAP PM": {
        "work_order": ["Order"],
        "kind": ["Order Type"],
        "asset": ["Equipment"],
        "date": ["Bas. start date"],
        "cost": ["Total act.costs"],
        "status": ["System status"],
        None: ["Functional Loc.", "Cost Center"],
    },
    "AssetWorks": {
        "work_order": ["UNIQUE_WORK_ORDER_NO"],
        "asset": ["EQ_EQUIP_NO"],
        "kind": ["JOB_TYPE"],
        "opened": ["DATETIME_OPEN"],
        "closed": ["DATETIME_FINISHED"],
        "meter": ["METER_1_LIFE_TOTAL"],
        "cost": ["LABOR_COST", "PARTS_COST", "COMML_COST"],
        None: ["WORK_ORDER_NO", "METER_1_READING"],
    },
    "by hand": {
        "asset": ["Equipment No."],
        "class": ["Vehicle type"],
        "meter": ["Odometer (km)"],
        "cost": ["Cost, $"],
        None: ["Hours", "Unit cost"],
    },
}


@pytest.mark.parametrize("system", EXPORTS)
def test_the_usual_headers_need_no_flags(system):
    fields = EXPORTS[system]
    mapping = guess_mapping(sorted(name for names in fields.values() for name in names))
    assert mapping.columns == {field: tuple(names) for field, names in fields.items() if field}
    assert not mapping.register


def test_a_register_is_told_from_orders_that_name_an_in_service_date():
    assert guess_mapping(["Unit", "Type", "In-Service Date", "Cost"]).register
    assert guess_mapping(["asset", "class", "purchase_price"]).register
    assert not guess_mapping(["Unit", "Job Type", "Odometer", "In-Service Date"]).register
    assert not guess_mapping(["Unit", "Odometer", "Cost"]).register
    assert not guess_mapping(["Unit", "Odometer", "Type", "Price"]).register


def test_a_vehicle_list_is_a_register_although_it_says_when_it_was_typed_in():
    mapping = guess_mapping(["VIN", "Name", "In-Service Date", "Purchase Price", "Created At"])
    assert (mapping.register, mapping.columns["asset"]) == (True, ("Name",))
    assert not guess_mapping(["Unit", "Type", "In-Service Date", "Created At"]).register


def test_only_plain_words_are_guessed():
    expected = {
        **dict.fromkeys(["Corrective Maintenance", "NON-SCHEDULED", "Emergency repair"], "failure"),
        **dict.fromkeys(["P.M.", "PM-A", "Scheduled service"], "preventive"),
        **dict.fromkeys(["PM01", "PM 01", "ZM02", "Planned repair", "Replacement", "Non PM", ""]),
    }
    assert {code: guess_kind(code) for code in expected} == expected
    statuses = {"TECO CNF PRT": "closed", "WMATL": "open", "Canceled": "cancelled", "Z": None}
    assert {code: guess_status(code) for code in statuses} == statuses


def test_the_mapping_is_remembered_until_its_import_is_undone(store):
    header = "Wagon,When,Code,Why\n"
    load(
        store,
        f"{header}A,25/01/2023,X1,wear\n",
        maps=["asset=Wagon", "date=when", "kind=Code"],
        kinds=["failure"],
        skip=["Why=crash"],
    )
    later = f"{header.upper()}A,01/02/2023,x1,wear\nA,02/02/2023,X1,crash\n"
    summary = load(store, later)
    assert summary.skipped == 1
    assert summary.notes[0].endswith("last such file is used: dmy.")
    assert stored(store, "date", "kind") == [("2023-01-25", "failure"), ("2023-02-01", "failure")]
    undo_import(store)
    undo_import(store)
    with pytest.raises(InputError, match="--map asset=COLUMN"):
        look(store, later)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"maps": ["price=meter"]}, "A field must be one of asset"),
        ({"maps": ["cost=Total"]}, 'no column "Total"'),
        ({"maps": ["cost"]}, "FIELD=COLUMN"),
        ({"maps": ["asset=asset+meter"]}, "one column"),
        ({"maps": ["kind="]}, "--kind failure"),
        ({"kinds": ["X=broken"]}, "A kind must be one of"),
        ({"dates": "us"}, "dmy, mdy, ymd"),
        ({"class_name": " "}, "needs a name"),
    ],
)
def test_a_wrong_flag_is_named(store, options, message):
    with pytest.raises(InputError, match=message):
        look(store, "asset,meter,kind\nA,1,failure", **options)


def test_every_word_of_a_status_is_read():
    gone = ["CRTD DLFL NMAT", "CLSD DLFL NMAT PRC", "TECO NCMP", "Closed - cancelled"]
    expected = {
        **dict.fromkeys(gone, "cancelled"),
        **dict.fromkeys(["CNF PRT TECO", "Closed, warranty rejected"], "closed"),
        **dict.fromkeys(["REL  NMAT PRC", "Open, can wait", "Open, not cancelled"], "open"),
    }
    assert {code: guess_status(code) for code in expected} == expected
