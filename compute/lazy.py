"""Attributes that are worked out on first use, without one object waiting for another."""

import functools
import os
import threading
from typing import TYPE_CHECKING, Any

_BUSY: dict[tuple[int, str], threading.RLock] = {}
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_BUSY.clear)

if TYPE_CHECKING:
    from functools import cached_property as cached_property
else:

    class cached_property(functools.cached_property):
        """With a lock for each object.

        Python 3.11 has one for all objects of a class, so a slow study would hold up every other.
        Later versions have none, so the requests of one page would each repeat the same work.
        """

        def __get__(self, instance: Any, owner: Any = None) -> Any:
            if instance is None:
                return self
            known, key = vars(instance), (id(instance), self.attrname)
            with _BUSY.setdefault(key, threading.RLock()):
                try:
                    if self.attrname not in known:
                        known[self.attrname] = self.func(instance)
                finally:
                    _BUSY.pop(key, None)
            return known[self.attrname]
