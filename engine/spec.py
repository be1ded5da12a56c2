"""The frozen, validated value that scenarios, models and settings are made of."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator
from pydantic_core import ErrorDetails

from .errors import InputError

Number = Annotated[float, Field(strict=True)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Share = Annotated[Number, Field(ge=0, le=1)]
PositiveShare = Annotated[Number, Field(gt=0, le=1)]


class Spec(BaseModel):
    """A hashable value whose inputs are reached by dotted paths, such as ``terms.0.mean``.

    Derive one with `with_values`: pydantic's ``model_copy`` would carry cached properties along.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    def __eq__(self, other: object) -> bool:
        """By the inputs alone. Pydantic would also compare cached arrays, and fail."""
        names = self.__pydantic_fields__
        return type(other) is type(self) and all(
            getattr(self, n) == getattr(other, n) for n in names
        )

    @classmethod
    def parse(cls, fields: Any) -> Self:
        """Validate outside input, raising an `InputError` that names each wrong field."""
        try:
            return cls.model_validate(fields)
        except ValidationError as error:
            problems = [_describe(problem, fields) for problem in error.errors()]
            raise InputError("; ".join(problems[:5]) + ".") from None

    def as_json(self) -> dict[str, Any]:
        """The JSON object that `parse` turns back into this value."""
        return self.model_dump(mode="json", exclude_none=True)

    def value_at(self, path: str) -> Any:
        value: Any = self
        for step in path.split("."):
            value = value[int(step)] if isinstance(value, tuple) else getattr(value, step)
        return value

    def with_values(self, changes: Mapping[str, Any]) -> Self:
        """A validated copy with the inputs at the given paths replaced, in the order given."""
        fields: Any = self
        for path, value in changes.items():
            fields = _replaced(fields, path.split("."), value)
        return self.parse(fields)

    @model_validator(mode="before")
    @classmethod
    def _name_allowed_keys(cls, fields: Any) -> Any:
        if isinstance(fields, dict):
            allowed = cls.__pydantic_fields__
            for key in fields:
                if key not in allowed:
                    raise ValueError(f"unknown key {key!r}; allowed: {', '.join(allowed)}")
        return fields


def _replaced(node: Any, steps: list[str], value: Any) -> Any:
    if not steps:
        return value
    step, *rest = steps
    if isinstance(node, Spec):
        node = {name: getattr(node, name) for name in node.__pydantic_fields__}
    if isinstance(node, Mapping):
        return {**node, step: _replaced(node.get(step), rest, value)}
    if not (isinstance(node, tuple | list) and step.isdigit() and int(step) < len(node)):
        raise InputError(f"This scenario has no input {'.'.join(steps)}.")
    items = list(node)
    items[int(step)] = _replaced(items[int(step)], rest, value)
    return items


def _describe(problem: ErrorDetails, fields: Any) -> str:
    path, context = _path(problem, fields), problem.get("ctx", {})
    match problem["type"]:
        case "missing":
            return f"{path} is required"
        case "value_error":
            return f"{path}: {context['error']}" if path else str(context["error"])
        case "union_tag_not_found":
            return f"{path} needs the key {context['discriminator']}"
        case "union_tag_invalid":
            key = context["discriminator"].strip("'")
            return f"{path}.{key} must be one of {context['expected_tags']}, not {context['tag']!r}"
        case "too_short":
            return f"{path} must list at least {context['min_length']} valid value(s)"
    rule = problem["msg"].replace("Input should", "must").replace("valid tuple", "list")
    return f"{path or 'The input'} {rule}, not {problem['input']!r:.60}"


def _path(problem: ErrorDetails, fields: Any) -> str:
    """The field as the user wrote it: pydantic's location also holds the tags of unions."""
    steps, node = [], fields
    for step in problem["loc"]:
        in_list = isinstance(node, list | tuple) and isinstance(step, int) and step < len(node)
        if in_list or (isinstance(node, dict) and step in node):
            steps.append(step)
            node = node[step]
    if problem["type"] == "missing":
        steps.append(problem["loc"][-1])
    return ".".join(map(str, steps))
