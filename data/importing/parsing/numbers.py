"""Amounts and durations, as accountants and spreadsheets write them."""

import re
from dataclasses import dataclass

from ...sql import literal
from ...store import Connection
from ..mapping import DECIMAL_MARKS, Mapping, is_own_format
from ..questions import QuestionError, listed, quoted
from ..reading import Source

_CURRENCY = (
    r"[a-z]{0,2}\p{Sc}|usd|eur|gbp|aud|cad|nzd|chf|sek|nok|dkk|pln|czk|huf|zar|inr|jpy|cny|brl|mxn"
    r"|sgd|hkd|aed|kr\.?|zł|kč|rs\.?"
)
_DISTANCE = "kms?|miles|mi"
_HOURS = "hours?|hrs?|h"
_AFFIX = rf"(?:^|[^a-z])({_CURRENCY}|{_DISTANCE})(?:[^a-z]|$)"

_POINT = r"(\d+|\d{1,3}(,\d{2,3})*,\d{3})(\.\d*)?|\.\d+"
_COMMA = r"(\d+|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?|,\d+"
_EITHER = r"\D*[1-9]\d{0,2}[.,]\d{3}\D*"
_EXPONENT = r"(e[-+]?\d+)?"

_MACROS = rf"""
CREATE TEMP MACRO halfwidth(cell) AS
    translate(lower(visible(cell)), '０１２３４５６７８９．，－−–’', '0123456789.,---''');

-- Without its currency, its unit, and any spaces or apostrophes between thousands.
CREATE TEMP MACRO bare(cell) AS replace(regexp_replace(regexp_replace(regexp_replace(
    halfwidth(cell), '(\d)[ ''](\d{{3}})', '\1\2', 'g'), '(\d)[ ''](\d{{3}})', '\1\2', 'g'),
    ' *({_CURRENCY}|{_DISTANCE}|{_HOURS}) *', '', 'g'), '''', '');

-- 12.5 can be read only one way, so it is accepted among decimal commas too.
CREATE TEMP MACRO magnitude(digits, comma) AS CASE
    WHEN comma AND regexp_full_match(digits, '({_COMMA}){_EXPONENT}')
        THEN try_cast(replace(replace(digits, '.', ''), ',', '.') AS DOUBLE)
    WHEN regexp_full_match(digits, '({_POINT}){_EXPONENT}')
        THEN try_cast(replace(digits, ',', '') AS DOUBLE) END;

CREATE TEMP MACRO signed(digits, comma) AS CASE
    WHEN regexp_full_match(digits, '\(.*\)|-.*|.*\d *(-|cr)')
        THEN 0 - magnitude(trim(regexp_replace(digits, '^\((.*)\)$|^-(.*)|(.*)(?:-|cr)$', '\1\2\3')),
                           comma)
    WHEN digits = '' THEN NULL
    ELSE magnitude(ltrim(digits, '+'), comma) END;

CREATE TEMP MACRO amount(cell, comma) AS CASE
    WHEN cell IS NULL THEN NULL
    WHEN regexp_full_match(cell, if(comma, '-?\d+', '-?\d+(\.\d+)?')) THEN try_cast(cell AS DOUBLE)
    -- The accounting format shows zero as a currency sign and a dash.
    WHEN regexp_full_match(halfwidth(cell), '\p{{Sc}} *-|- *\p{{Sc}}') THEN 0
    ELSE list_transform([bare(cell)], lambda digits: signed(digits, comma))[1] END;

CREATE TEMP MACRO part_of(cell, unit, comma) AS
    coalesce(magnitude(regexp_extract(cell, '([\d.,]+) *' || unit, 1), comma), 0);

CREATE TEMP MACRO spelled_hours(cell, comma) AS CASE
    WHEN regexp_full_match(cell, '\d{{1,6}}:[0-5]\d(:[0-5]\d)?( *({_HOURS}))?')
        THEN regexp_extract(cell, '^\d+')::DOUBLE + regexp_extract(cell, ':(\d+)', 1)::DOUBLE / 60
            + coalesce(try_cast(regexp_extract(cell, ':\d+:(\d+)', 1) AS DOUBLE), 0) / 3600
    WHEN regexp_full_match(cell, '(\d+([.,]\d+)? *(days?|d|{_HOURS}|minutes?|mins?|m) *)+')
        THEN 24 * part_of(cell, 'd', comma) + part_of(cell, 'h', comma)
            + part_of(cell, 'm', comma) / 60 END;

CREATE TEMP MACRO duration(cell, comma, unit) AS CASE
    WHEN regexp_matches(cell, '[:dhmDHM]') THEN spelled_hours(halfwidth(cell), comma)
    ELSE amount(cell, comma) * unit END;
"""


@dataclass(frozen=True)
class _Evidence:
    """How many values of a column can be read with only one decimal mark, and one that cannot."""

    points: int
    commas: int
    doubt: str | None
    ends_in_zero: bool

    @property
    def mark(self) -> str | None:
        if not self.points and not self.commas:
            return None
        return "comma" if self.commas > self.points else "point"


def define_number_macros(connection: Connection) -> None:
    connection.execute(_MACROS)


def decimal_marks(
    connection: Connection, source: Source, mapping: Mapping, headers: list[str]
) -> dict[str, str]:
    """Each column's decimal mark. A column that needs none is left out."""
    marks = {header: "point" for header in headers if header in source.typed}
    open_headers = [header for header in headers if header not in marks]
    if mapping.decimal:
        return marks | dict.fromkeys(open_headers, mapping.decimal)
    found = {header: _evidence(connection, source.cell(header)) for header in open_headers}
    in_file = {evidence.mark for evidence in found.values()} - {None}
    for header, evidence in found.items():
        mark = evidence.mark
        if evidence.doubt and evidence.points and evidence.commas:
            raise _which_mark(header, evidence.doubt, "mixes decimal points and commas")
        if evidence.doubt and not mark:
            mark = next(iter(in_file)) if len(in_file) == 1 else _usual(source, mapping, evidence)
            if not mark:
                raise _which_mark(header, evidence.doubt, "does not show its decimal mark")
        if mark:
            marks[header] = mark
    return marks


def mixed_units(connection: Connection, source: Source, header: str) -> str | None:
    """A warning where a column names more than one currency or unit of distance."""
    cell = source.cell(header)
    rows = connection.execute(f"""
        SELECT DISTINCT regexp_extract(lower({cell}), {literal(_AFFIX)}, 1) FROM body
        WHERE try_cast({cell} AS DOUBLE) IS NULL AND {cell} NOT NULL ORDER BY 1""").fetchall()
    units = list({unit[:2]: unit for (unit,) in rows if unit}.values())
    if len(units) < 2:
        return None
    return f"The column {quoted(header)} mixes {listed(units)}. Nothing was converted."


def _evidence(connection: Connection, cell: str) -> _Evidence:
    either = f"regexp_full_match({cell}, '{_EITHER}')"
    points, commas, doubt, ends_in_zero = connection.execute(rf"""
        SELECT
            count(*) FILTER (NOT either AND regexp_matches(cell, '^[^.]*\.\d+[^.,]*$|,\d{{3}},')),
            count(*) FILTER (NOT either AND regexp_matches(cell, '^[^,]*,\d+[^.,]*$|\.\d{{3}}\.')),
            arg_min(cell, line) FILTER (either),
            bool_or(regexp_matches(cell, '\.\d\d0')) FILTER (either)
        FROM (SELECT line, {cell} AS cell, {either} AS either FROM body
              WHERE contains({cell}, '.') OR contains({cell}, ','))""").fetchall()[0]
    return _Evidence(points, commas, doubt, bool(ends_in_zero))


def _usual(source: Source, mapping: Mapping, evidence: _Evidence) -> str | None:
    if "decimal" in mapping.usual:
        return mapping.usual["decimal"]
    # Files separated by commas come from where the mark is a point, unless 2.500 says otherwise.
    if source.delimiter == "," and not evidence.ends_in_zero:
        grouped = "," in (evidence.doubt or "")
        return "point" if grouped or is_own_format(source.headers) else None
    return None


def _which_mark(header: str, value: str, problem: str) -> QuestionError:
    whole, rest = re.findall(r"\d+", value)[:2]
    return QuestionError(
        "decimal",
        f"The column {quoted(header)} {problem}, so {quoted(value)} could be {whole}{rest} or "
        f"about {whole}. Which mark comes before the decimals?",
        "Give --decimal point or --decimal comma.",
        DECIMAL_MARKS,
    )
