"""Listing a Python object with its members and arguments, but not the module that defines it."""

import dataclasses
import dis
import inspect
import math
from collections.abc import Collection, Iterator
from functools import cached_property
from pathlib import PurePath
from typing import Any, Literal, get_args, get_origin

import numpy as np
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from tests.release.listing import Listing

PACKAGES = ("experiments", "tuning", "islands", "problems")

_BOUNDS = {"ge": "lowest", "gt": "lowest", "le": "highest", "lt": "highest"}
_PASSED_BY = {
    inspect.Parameter.POSITIONAL_ONLY: ["position"],
    inspect.Parameter.POSITIONAL_OR_KEYWORD: ["position", "keyword"],
    inspect.Parameter.KEYWORD_ONLY: ["keyword"],
}


def describe(name: str, value: Any, public: Collection[Any] = ()) -> Listing:
    """Of a class's bases, only those in `public` and those from outside Skerry are listed."""
    if get_origin(value) is Literal:
        return {name: {"kind": "value", "choices": list(get_args(value))}}
    if isinstance(value, np.dtype) or any(value is each for each in np.sctypeDict.values()):
        return {name: {"kind": "value", "value": str(np.dtype(value))}}
    if inspect.isclass(value) and not get_origin(value):
        return _class(name, value, public)
    if inspect.isfunction(function := getattr(value, "py_func", value)):  # Numba keeps it there.
        return {name: {"kind": "function"}} | _arguments(name, function)
    is_limit = name.rpartition(".")[2].startswith("MAX_")  # A limit may be raised.
    return {name: {"kind": "value"} | simple("highest" if is_limit else "value", value)}


def simple(fact: str, value: Any) -> dict[str, Any]:
    """The fact, or nothing if JSON cannot hold the value."""
    if isinstance(value, float) and not math.isfinite(value):
        return {fact: str(value)}
    if isinstance(value, PurePath):
        return {fact: value.as_posix()}
    if isinstance(value, tuple | list) and all(simple(fact, each) for each in value):
        return {fact: [simple(fact, each)[fact] for each in value]}
    is_simple = value is None or type(value) in (bool, int, float, str)
    return {fact: value} if is_simple or (isinstance(value, dict) and not value) else {}


def field_facts(field: FieldInfo) -> dict[str, Any]:
    """A Pydantic field's default, and the values that it accepts."""
    if field.is_required():
        facts = {"required": True}
    else:
        facts = simple("default", field.get_default(call_default_factory=True))
    kinds = (field.annotation, *get_args(field.annotation))
    if choices := [v for kind in kinds if get_origin(kind) is Literal for v in get_args(kind)]:
        facts["choices"] = choices
    for rule in field.metadata:
        facts |= {fact: getattr(rule, key) for key, fact in _BOUNDS.items() if hasattr(rule, key)}
    return facts


def _class(name: str, cls: type, public: Collection[Any]) -> Listing:
    bases = [
        base.__name__
        for base in cls.__mro__[1:-1]
        if any(base is each for each in public) or base.__module__ == "builtins"
    ]
    bases += ["BaseModel"] * issubclass(cls, BaseModel)
    listing = {name: {"kind": "class"} | ({"bases": bases} if bases else {})}
    own = [base for base in cls.__mro__ if _is_own(base, cls)]
    if issubclass(cls, BaseModel):
        for key, field in cls.model_fields.items():
            listing[f"{name}({key})"] = {"passed_by": ["keyword"]} | field_facts(field)
    elif issubclass(cls, tuple):
        listing |= _arguments(name, cls)
    elif not getattr(cls, "_is_protocol", False) and any("__init__" in vars(b) for b in own):
        listing |= _arguments(name, cls.__init__, skip=1)
    fields = set(_fields(cls, own))
    declared = {key for base in own for key in (*vars(base), *inspect.get_annotations(base))}
    for key in fields | declared - {"model_config", "model_post_init"}:
        if not key.startswith("_"):
            member = f"{name}.{key}"
            listing |= {member: {"kind": "attribute"}} if key in fields else _member(member, cls)
    return listing


def _is_own(base: type, cls: type) -> bool:
    return base is cls or base.__module__.partition(".")[0] in PACKAGES


def _fields(cls: type, own: list[type]) -> Iterator[str]:
    """The attributes of each instance: declared fields, and those that `__init__` sets."""
    if issubclass(cls, BaseModel):
        yield from cls.model_fields
    elif dataclasses.is_dataclass(cls):
        yield from (field.name for field in dataclasses.fields(cls))
    elif issubclass(cls, tuple):
        yield from cls._fields
    else:
        for init in filter(inspect.isfunction, (vars(base).get("__init__") for base in own)):
            yield from (s.argval for s in dis.get_instructions(init) if s.opname == "STORE_ATTR")


def _member(name: str, cls: type) -> Listing:
    """Fields and properties are both attributes, since one can replace the other unnoticed.

    A member is required if a subclass has to define it.
    """
    key = name.rpartition(".")[2]
    if not hasattr(cls, key):
        return {name: {"kind": "attribute", "required": True}}
    member = inspect.getattr_static(cls, key)
    required = {"required": True} if getattr(member, "__isabstractmethod__", False) else {}
    if isinstance(member, classmethod | staticmethod):
        return {name: {"kind": "class method"} | required} | _arguments(name, getattr(cls, key))
    if inspect.isfunction(member):
        return {name: {"kind": "method"} | required} | _arguments(name, member, skip=1)
    if isinstance(member, property | cached_property):
        return {name: {"kind": "attribute"} | required}
    return {name: {"kind": "attribute"} | simple("default", member)}


def _arguments(name: str, function: Any, skip: int = 0) -> Listing:
    listing = {}
    for position, each in enumerate(list(inspect.signature(function).parameters.values())[skip:]):
        if each.kind not in _PASSED_BY:
            listing[f"{name}({'*' if each.kind is each.VAR_POSITIONAL else '**'})"] = {}
            continue
        facts: dict[str, Any] = {"passed_by": _PASSED_BY[each.kind]}
        if each.kind is not each.KEYWORD_ONLY:
            facts["position"] = position
        facts |= {"required": True} if each.default is each.empty else {}
        listing[f"{name}({each.name})"] = facts | simple("default", each.default)
    return listing
