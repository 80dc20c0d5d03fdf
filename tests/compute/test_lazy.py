import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from gapminer.compute.lazy import cached_property


class Slow:
    def __init__(self):
        self.begun, self.allowed, self.calls = threading.Event(), threading.Event(), 0

    @cached_property
    def value(self):
        self.calls += 1
        self.begun.set()
        if not self.allowed.wait(60):
            raise TimeoutError
        return self.calls


def test_one_object_does_not_wait_for_another_and_works_once():
    slow, quick = Slow(), Slow()
    quick.allowed.set()
    with ThreadPoolExecutor(4) as pool:
        waiting = [pool.submit(lambda: slow.value) for _ in range(3)]
        slow.begun.wait(60)
        try:
            assert pool.submit(lambda: quick.value).result(20) == 1
        finally:
            slow.allowed.set()
    assert [each.result() for each in waiting] == [1, 1, 1]


def test_a_failure_is_not_remembered(monkeypatch):
    slow = Slow()
    monkeypatch.setattr(slow.allowed, "wait", lambda _: slow.calls > 1)
    with pytest.raises(TimeoutError):
        _ = slow.value
    assert slow.value == 2
