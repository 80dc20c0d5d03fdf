"""Twenty users beside one, on both set-ups, and verifications on four workers beside one."""

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
import requests

import gapminer
from benchmarks.browsing import serving
from benchmarks.targets import Target, judged
from gapminer.studies.jobs import kinds
from gapminer.studies.jobs.queue import Queue
from gapminer.studies.team.accounts import Accounts
from gapminer.studies.trials.evaluators.source import Registered
from tests.servers import Postgres, Redis

USERS, ROWS, SECONDS = 20, 5000, 25
PAUSE_SECONDS = 1.0  # between one user's clicks, on average
CLICKS_A_RECORD = 5
TRIALS, TRIAL_SECONDS = 24, 1.5
PASSWORD = "only for this benchmark"


@contextmanager
def set_up(cluster: bool) -> Iterator[Path]:
    with ExitStack() as stack:
        home = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        if cluster:
            postgres, redis = stack.enter_context(Postgres()), stack.enter_context(Redis())
            settings = f'database = "{postgres.new_database()}"\nredis = "{redis.url}"\n'
            (home / "gapminer.toml").write_text(settings)
        yield home


@dataclass
class User:
    origin: str
    name: str
    web: requests.Session = field(default_factory=requests.Session)
    times: dict[str, list[float]] = field(default_factory=lambda: {"filter": [], "record": []})
    written: list[float] = field(default_factory=list)
    errors: int = 0

    def sign_in(self) -> "User":
        self.web.trust_env = False
        self.web.post(f"{self.origin}/sign-in", {"name": self.name, "password": PASSWORD})
        return self

    def _timed(self, kind: str, path: str, body: str) -> bool:
        began, headers = time.perf_counter(), {"Content-Type": "application/json"}
        answer = self.web.post(self.origin + path, body, headers=headers, timeout=60)
        self.times[kind].append(time.perf_counter() - began)
        self.errors += not answer.ok
        return answer.ok

    def work(self, study: gapminer.Study) -> None:
        rng, end = random.Random(self.name), time.monotonic() + SECONDS
        click, name = rng.randrange(CLICKS_A_RECORD), study.name
        while time.monotonic() < end:
            time.sleep(rng.uniform(0, 2 * PAUSE_SECONDS))
            if (click := click + 1) % CLICKS_A_RECORD:
                focus = {"ranges": {rng.choice("abcdef"): [rng.random() / 2, 1]}}
                asked = json.dumps({"view": {"target": "y"}, "focus": focus})
                self._timed("filter", f"/_answers/{study.handle.uid}/levels", asked)
                continue
            row = [rng.random() for _ in range(7)]
            path = f"/files/studies/{name}/results?filename={self.name}-{click}.csv"
            if self._timed("record", path, "a,b,c,d,e,f,y\n" + ",".join(map(repr, row))):
                self.written.append(row[-1])


def load(title: str, home: Path, origin: str, count: int) -> int:
    """Prints a line. Returns the errors and the writes that were lost or doubled."""
    table = pd.DataFrame(np.random.default_rng(0).random((ROWS, 6)), columns=[*"abcdef"])
    table["y"] = np.sin(3 * table.a) + table.b * table.c
    study = gapminer.create_study(f"for-{count}", table, maximize="y", home=home)
    users = [User(origin, f"user-{number}").sign_in() for number in range(count)]
    queue, training = Queue(study.handle.home.database), []
    kinds.submit_training(study.handle)  # Each result then asks for it again.
    with ThreadPoolExecutor(count) as pool:
        working = [pool.submit(user.work, study) for user in users]
        while not all(each.done() for each in working):
            training.append(any(job.status == "running" for job in queue.active(study.handle.uid)))
            time.sleep(0.5)
    for each in working:
        each.result()
    written = sorted(value for user in users for value in user.written)
    stored = sorted(study.to_frame()["y"].iloc[ROWS:])
    astray = len({*written} ^ {*stored}) + len(stored) - len({*stored})
    errors, figures = sum(user.errors for user in users), []
    for kind in ("filter", "record"):
        times = 1000 * np.concatenate([user.times[kind] for user in users])
        figures.append(f"{np.median(times):.0f}, {np.percentile(times, 95):.0f}")
    cells = (title, count, *figures, len(written), errors, astray, f"{np.mean(training):.0%}")
    print("|", " | ".join(map(str, cells)), "|", flush=True)
    for job in queue.active(study.handle.uid):
        queue.cancel(job.id)
    return errors + astray


def crowd(cluster: bool) -> int:
    with set_up(cluster) as home:
        accounts = Accounts(gapminer.create_example("wine", home=home).handle.home.database)
        for number in range(USERS):
            accounts.add(f"user-{number}", "editor", PASSWORD)
        with serving("gapminer", "serve", "--home", str(home)) as origin:
            time.sleep(12)  # Its other processes are still loading.
            title = "PostgreSQL and Celery" if cluster else "SQLite"
            return sum(load(title, home, origin, count) for count in (1, USERS))


def verifying_seconds(count: int) -> float:
    with set_up(True) as home, ExitStack() as stack:
        command = json.dumps(["sh", "-c", f"sleep {TRIAL_SECONDS}; echo 1"])
        (home / "evaluators.toml").write_text(f"[sleep]\ncommand = {command}\n")
        study = gapminer.create_study("s", space={"x": (0.0, 1.0)}, maximize="y", home=home)
        study.propose(TRIALS, "random")
        start = [sys.executable, "-m", "gapminer", "worker", "--home", str(home)]
        for _ in range(count):
            worker = stack.enter_context(subprocess.Popen([*start, "--log-level", "warning"]))
            stack.callback(worker.terminate)
        time.sleep(8 + 16 * count / (os.cpu_count() or 1))  # They load torch first.
        began = time.time()
        job = kinds.submit_verification(study.handle, Registered(home)(), "sleep", None, None)
        while (found := Queue(study.handle.home.database).get(job.id)) and found.active:
            time.sleep(0.2)
        trials = study.handle.snapshot().with_status("measured")
        assert len(trials) == TRIALS
        return max(trial.finished_at or 0 for trial in trials) - began


def main() -> bool:
    print(
        "| set-up | users | filter ms | record ms | results | errors | lost or doubled | training |"
    )
    print("|---" * 8 + "|")
    faults = crowd(False) + crowd(True)
    one, four = verifying_seconds(1), verifying_seconds(4)
    print(
        f"\n{TRIALS} trials of {TRIAL_SECONDS} s: {one:.1f} s on one worker, {four:.1f} s on four"
    )
    return judged(
        Target("errors, and results lost or doubled", faults, most=0),
        Target("one worker's time against four's", one / four, least=3.5),
    )


if __name__ == "__main__":
    sys.exit(int(not main()))
