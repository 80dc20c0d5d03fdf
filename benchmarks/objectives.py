"""What `status` and the pages cost with 10 objectives, against the same study with 2.

Usage: python -m benchmarks.objectives [ROWS]...

Both studies hold the same table: 6 parameters and 10 outcomes, which lie on a sphere, so that with
10 objectives every row is on the front. A tenth of the rows came as trials, 5 proposals wait, and
the models are trained. A page is the requests that a browser makes to draw it, put to the app
directly. Every cache in the process is emptied before each page. Times are CPU seconds, and the
median of five.
"""

import gc
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from statistics import median
from typing import Any

import numpy as np
import pandas as pd

import gapminer
from benchmarks.targets import Target, judged
from gapminer.studies.storage.cache import Recent

OUTCOMES = [f"y{index}" for index in range(10)]
PARAMETERS = [f"x{index}" for index in range(6)]
REPEATS = 5
# By page: the first output of each callback that draws it, and the questions that it asks.
PAGES = {
    "data": (["columns.children", "rows.getRowsResponse"], []),
    "discover": (["overview.figure", "selection.data", "rings.children"], []),
    "levels": ([], ["levels", "best", "untried"]),
    "subspaces": ([], ["map"]),
    "projection": ([], ["projection"]),
    "navigate": ([], ["navigate"]),
    "review": ([], []),
}


def table_of(rows: int) -> pd.DataFrame:
    rng = np.random.default_rng(0)
    x = rng.random((rows, len(PARAMETERS)))
    y = np.abs(np.sin(x @ rng.normal(0, 2, (len(PARAMETERS), len(OUTCOMES)))))
    y /= np.linalg.norm(y, axis=1, keepdims=True)
    return pd.DataFrame(np.hstack([x, y]), columns=PARAMETERS + OUTCOMES)


def make_study(home: str, rows: int, objectives: int) -> gapminer.Study:
    table, first = table_of(rows), rows - rows // 10
    goals: dict[str, Any] = {"maximize": OUTCOMES[:objectives], "outcomes": OUTCOMES}
    study = gapminer.create_study(f"{rows}-by-{objectives}", table[:first], home=home, **goals)
    study.record(table[first:], retrain=False)
    study.propose(5)
    return study


class Visitor:
    def __init__(self, app: Any, study: gapminer.Study) -> None:
        self.client, self.study = app.server.test_client(), study
        self.callbacks = self.client.get("/_dash-dependencies").json

    def ask(self, path: str, question: Any = None) -> None:
        answer = self.client.open(path, method="GET" if question is None else "POST", json=question)
        if answer.status_code != 200 or any(s in answer.text for s in ('"danger"', "be opened")):
            sys.exit(f"{path} failed: {answer.text[:500]}")

    def call(self, output: str, page: str) -> None:
        name, uid = self.study.name, self.study.handle.uid
        known = {
            "location.pathname": f"/studies/{name}/{page}",
            "page.data": {"study": uid, "name": name, "page": page, "visit": "0"},
            "rows.getRowsRequest": {"startRow": 0, "endRow": 100, "sortModel": []},
            "open-trust.n_clicks": 1,
        } | {f"{store}.data": {} for store in ("looks", "pick", "focus")}
        callback = next(c for c in self.callbacks if c["output"].lstrip(".").startswith(output))
        outputs = [
            dict(zip(("id", "property"), each.split("."), strict=True))
            for each in callback["output"].strip(".").split("...")
        ]
        asked: dict[str, Any] = {
            part: [c | {"value": known.get(f"{c['id']}.{c['property']}")} for c in callback[part]]
            for part in ("inputs", "state")
        }
        asked["outputs"] = outputs if callback["output"].startswith("..") else outputs[0]
        asked["changedPropIds"] = ["open-trust.n_clicks"] * output.startswith("trust")
        self.ask("/_dash-update-component", asked | {"output": callback["output"]})

    def open(self, page: str) -> None:
        for output in ["content.children", *PAGES[page][0]]:
            self.call(output, page)
        for question in PAGES[page][1]:
            self.ask(f"/_answers/{self.study.handle.uid}/{question}", {})

    def tasks(self) -> dict[str, Callable[[], object]]:
        return {
            "status": self.study.status,
            **{page: partial(self.open, page) for page in PAGES},
            "why trust it": partial(self.call, "trust.is_open", "discover"),
            "report": partial(self.ask, f"/files/studies/{self.study.name}/report.html"),
        }


def cold_seconds(work: Callable[[], object], caches: list[Recent[Any]]) -> float:
    for cache in caches:
        cache._items.clear()
    gc.collect()
    began = time.process_time()
    work()
    return time.process_time() - began


def measure(home: str, rows: int) -> list[Target]:
    app, studies = gapminer.create_app(home), [make_study(home, rows, count) for count in (2, 10)]
    few, many = (Visitor(app, study).tasks() for study in studies)
    for work in [*few.values(), *many.values()]:  # Imports and compiling are not measured.
        work()
    caches = [each for each in gc.get_objects() if type(each) is Recent]
    print(f"\n{rows:,} rows, {studies[1].status()['front_size']:,} on the front of 10 objectives\n")
    print("| request | ms with 2 | ms with 10 | ratio |\n|---|---|---|---|")
    targets = []
    for name in few:
        pairs = [[cold_seconds(each[name], caches) for each in (few, many)] for _ in range(REPEATS)]
        two, ten = map(median, zip(*pairs, strict=True))
        print(f"| {name} | {1000 * two:.0f} | {1000 * ten:.0f} | {ten / two:.2f} |", flush=True)
        targets.append(Target(f"{name}, {rows:,} rows", ten / two, most=3))
    two, ten = (cold_seconds(partial(study.propose, 5), caches) for study in studies)
    print(f"| propose, no target | {1000 * two:.0f} | {1000 * ten:.0f} | {ten / two:.2f} |")
    return targets


def main(sizes: list[int]) -> int:
    with tempfile.TemporaryDirectory() as home:
        return int(not judged(*(target for rows in sizes for target in measure(home, rows))))


if __name__ == "__main__":
    sys.exit(main([int(size) for size in sys.argv[1:]] or [200, 2000]))
