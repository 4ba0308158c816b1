"""The names and arguments that a release has offered, as TestPromisedLibrary has those of Go."""

import dataclasses
import importlib
import inspect
from pathlib import Path

import blossombench as bb
import pytest
from blossombench import protocol

PROMISED = Path(__file__).parents[2] / "bench/testdata/promised/python.txt"


def arguments_of(function):
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        if argument.kind in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD):
            yield f"takes any {argument.kind.description} arguments"
        elif not argument.name.startswith("_") and argument.name != "self":
            where = "by name" if argument.kind == argument.KEYWORD_ONLY else f"at {place}"
            default = "required" if argument.default is argument.empty else f"default {argument.default!r}"
            yield f"takes {argument.name} {where}, {default}"


def facts_of(name, thing):
    yield name
    if inspect.isfunction(thing):
        yield from (f"{name} {argument}" for argument in arguments_of(thing))
    if not inspect.isclass(thing):
        return
    yield from (f"{name} is a {base.__name__}" for base in thing.__bases__ if base is not object)
    fields = [field.name for field in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
    members = {**vars(thing), **dict.fromkeys([*fields, *vars(thing).get("__annotations__", [])])}
    for member, value in members.items():
        if not member.startswith("_") or member in ("__init__", "__call__", "__enter__"):
            yield from facts_of(f"{name}.{member}", value)


def offered_by(module, names):
    return [fact for name in names for fact in facts_of(f"{module.__name__}.{name}", getattr(module, name))]


def check(offered, promised):
    broken, added = sorted(set(promised) - set(offered)), [fact for fact in offered if fact not in promised]
    assert not broken, "these have gone or changed, which would break users' programs:\n" + "\n".join(broken)
    assert not added, f"these are new; if they are to be kept for good, add them to {PROMISED}:\n" + "\n".join(added)


def test_the_package_and_the_protocol_keep_their_names():
    offered = offered_by(bb, bb.__all__) + offered_by(protocol, ["serve", "Axis", "Outcome", "RunEnded"])
    check(offered, [line for line in PROMISED.read_text().splitlines() if not line.startswith("blossombench.optuna.")])


def test_the_sampler_keeps_its_names():
    pytest.importorskip("optuna")
    offered = offered_by(importlib.import_module("blossombench.optuna"), ["Sampler"])
    check(offered, [line for line in PROMISED.read_text().splitlines() if line.startswith("blossombench.optuna.")])


def test_tell_takes_its_values_in_both_ways_that_were_released():
    with bb.Optimizer([(0, 1)], budget=2) as optimizer:
        optimizer.ask()
        optimizer.tell([2.0])
        optimizer.ask()
        optimizer.tell(values=[1.0])
        assert (optimizer.result.nfev, optimizer.result.fun) == (2, 1.0)
