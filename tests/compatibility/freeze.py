"""Writes what a release promises into a folder: its public interface, and pickles of its objects.

Run it from outside the checkout, with that release installed: `python freeze.py FOLDER`.
"""

import gzip
import inspect
import json
import os
import pickle
import sys
import tempfile
import typing
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import typer

import gapminer
from gapminer.cli import app

METHODS = ("umap", "tsne", "isomap", "pca")
RECORDS = ("Changes", "Focus", "Progress", "ReadOptions", "Recorded", "Settings", "Trust")
PRINTS_A_SCORE = ["echo", '{"score": {x}}']


def table():
    rng = np.random.default_rng(0)
    columns = dict(zip("xyz", rng.random((3, 40)), strict=True))
    return pd.DataFrame(columns).assign(kind=rng.choice(["a", "b", "c"], 40))


def points(form):
    return table() if form == "table" else table()[["x", "y", "z"]].to_numpy()


def uses(name, thing):
    """What the object gives when it is put to work, as values that JSON can hold."""
    kind, _, rest = name.partition("-")
    if kind == "projection":
        method, form = rest.split("-")
        value = [1, 2, 0, 1][: points(form).shape[1]] if method == "pca" else 6
        placed = thing.transform(points(form)[:3], value)
        return [placed.tolist(), list(thing.values), thing.quality.to_dict("list")]
    if kind == "navigator":
        closer = thing.zoom_in(thing.xy[0]).rows.tolist()
        return [closer, thing.contrast().to_dict(), thing.back().rows.tolist()]
    if kind == "map":
        cities = thing.cities[["dimensions", "country", "quality"]].to_dict("list")
        return [cities, thing.regions.index.tolist(), thing.route(0, 3).index.tolist()]
    if kind == "settings":
        roles = {column.name: column.role for column in thing.columns}
        said = [thing.objectives, thing.constraints, thing.derived, thing.when, thing.seed]
        return [roles, *said, thing.column("kind").values, thing.label("x"), thing.names("outcome")]
    if kind == "trust":
        return [each.to_dict("list") for each in (thing.unseen, thing.summary, thing.importance)]
    if kind == "recorded":
        return [str(thing), thing.measured, thing.failed, thing.repeated, thing.blank, thing.notes]
    if kind == "focus":
        study = gapminer.create_study("focus", table(), maximize="z")
        batch = study.propose(3, "random", focus=thing)
        return [bool(batch["x"].between(0.2, 0.4).all()), batch["kind"].tolist()]
    if kind == "evaluator":
        result = thing.evaluate(gapminer.Attempt(1, {"x": 2, "score": 3}, ["score"]))
        return [dict(result.outcomes), result.failure, thing.timeout, thing.parallel]
    if kind == "result":
        return [thing.outcomes, thing.failure, thing.log]
    assert kind == "errors"
    return [(type(error).__name__, str(error)) for error in thing]


def objects():
    """A Study, an Attempt, a LookupTable and a CacheSimulator hold locks, and have no pickle."""
    # Networks of the usual width would take 3 MB.
    import_module("gapminer.compute.projection.training").HIDDEN = (8, 8, 8)
    study = gapminer.create_study(
        "frozen",
        table().assign(score=table()["x"] * table()["y"]),
        maximize="score",
        minimize="z",
        space={"x": (0.0, 1.0), "kind": ["a", "b", "c"]},
        constraints=["x + y < 1.9"],
        derived={"both": "x + y"},
        when={"y": "kind != 'c'"},
        units={"x": "mm"},
        seed=3,
    )
    found = {"recorded": study.record(study.propose(2, "random").assign(score=0.5, z=0.5))}
    found |= {"settings": study.settings, "trust": study.trust()}
    focus = classes()["Focus"]
    found["focus"] = focus.of({"ranges": {"x": (0.2, 0.4)}, "levels": {"kind": ["b"]}})
    for form in ("array", "table"):
        found[f"navigator-{form}"] = gapminer.Navigator(points(form), visible=20)
        for method in METHODS:
            fitted = gapminer.fit_projection(points(form), method, (4, 8))
            found[f"projection-{method}-{form}"] = fitted
    found["map"] = gapminer.map_subspaces(table())
    found["evaluator-command"] = gapminer.Command(PRINTS_A_SCORE, timeout=60, parallel=2)
    found["evaluator-function"] = gapminer.Function(dict)
    found["evaluator-reference"] = gapminer.Function("builtins:dict", timeout=60)
    found["result"] = gapminer.Result({"score": 1.5}, None, "done")
    kinds = (gapminer.GapMinerError, gapminer.SpaceExhaustedError, gapminer.GapMinerWarning)
    found["errors"] = [kind("Too few rows.") for kind in kinds]
    return found


def members(owner):
    return {name: getattr(owner, name) for name in dir(owner) if not name.startswith("_")}


def hints(thing):
    """The annotations of a function, or of a class with its public fields and methods."""
    if isinstance(thing, property):
        thing = thing.fget
    thing = getattr(thing, "func", thing)  # a cached property
    if inspect.isroutine(thing):
        return list(typing.get_type_hints(thing).values())
    if not inspect.isclass(thing):
        return []
    own = [value for name, value in vars(thing).items() if name in members(thing)]
    fields = typing.get_type_hints(thing).items()
    return [
        *(hint for name, hint in fields if not name.startswith("_")),
        *(
            hint
            for each in (thing.__init__, *own)
            for hint in hints(getattr(each, "__func__", each))
        ),
    ]


def classes_in(hint):
    if inspect.isclass(hint) and hint.__module__.startswith("gapminer."):
        yield hint
    for part in hint if isinstance(hint, list) else typing.get_args(hint):
        yield from classes_in(part)


def classes():
    """The package's own classes that its public names take, return or hold."""
    things = [getattr(gapminer, name) for name in gapminer.__all__]
    return {
        each.__name__: each
        for thing in things
        for hint in hints(thing)
        for each in classes_in(hint)
    }


def parameters(function):
    found = inspect.signature(function).parameters.values()
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in found
    ]


def calls():
    """The parameters of each public function and method; None for a plain attribute."""
    found = {}
    for name in gapminer.__all__:
        thing = getattr(gapminer, name)
        if inspect.isclass(thing) and issubclass(thing, Exception | dict):
            found[name] = None
            continue
        found[name] = parameters(thing)
        if inspect.isclass(thing):
            fields = dict.fromkeys(getattr(thing, "__dataclass_fields__", ()))
            for part, value in (fields | members(thing)).items():
                found[f"{name}.{part}"] = parameters(value) if callable(value) else None
    return found


def commands(command=None, path="gapminer"):
    """For each command, its arguments in order and its flags, with whether each is required."""
    command = command or typer.main.get_command(app)
    given = {"argument": [], "option": {}}
    for each in command.params:
        if each.param_type_name == "argument":
            given["argument"].append([each.nargs, each.required])
        else:
            form = "switch" if each.is_flag else "many" if each.multiple else "one"
            given["option"] |= dict.fromkeys(each.opts + each.secondary_opts, (form, each.required))
    found = {path: given}
    for name, below in getattr(command, "commands", {}).items():
        found |= commands(below, f"{path} {name}")
    return found


def interface():
    named = classes() | {name: getattr(gapminer, name) for name in gapminer.__all__}
    fields = {
        name: sorted(field for field in typing.get_type_hints(each) if not field.startswith("_"))
        for name, each in named.items()
        if name in RECORDS
    }
    modules = {name: each.__module__ for name, each in named.items()}
    return {"calls": calls(), "commands": commands(), "fields": fields, "modules": modules}


def write(path, sections):
    """A line for each entry."""
    text = ",\n".join(
        f'"{title}": {{\n'
        + ",\n".join(
            f"  {json.dumps(name)}: {json.dumps(entries[name])}" for name in sorted(entries)
        )
        + "\n}"
        for title, entries in sections.items()
    )
    path.write_text(f"{{\n{text}\n}}\n", encoding="utf-8")


def main(folder):
    used = {}
    for name, thing in objects().items():
        pickled = pickle.dumps(thing)
        (folder / f"{name}.pickle.gz").write_bytes(gzip.compress(pickled, mtime=0))
        used[name] = uses(name, thing)
    write(folder / "promised.json", interface() | {"uses": used})


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["GAPMINER_HOME"] = home
        main(Path(sys.argv[1]))
