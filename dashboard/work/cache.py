"""A least-recently-used cache with a bound in bytes."""

import threading
from collections import OrderedDict
from collections.abc import Hashable
from typing import Generic, NamedTuple, TypeVar

T = TypeVar("T")


class _Slot(NamedTuple, Generic[T]):
    value: T
    size: int
    owner: Hashable | None


class Cache(Generic[T]):
    """An entry may name an owner: the entry of the network, or of the study, that it keeps alive.

    An owner counts as used whenever its entries are and is evicted only after them, and an entry whose
    owner is gone is not kept. So no network stays in memory uncounted.
    """

    def __init__(self, limit: int) -> None:
        self.limit = limit
        self._size = 0
        self._slots: OrderedDict[Hashable, _Slot[T]] = OrderedDict()
        self._lock = threading.Lock()

    @property
    def size(self) -> int:
        with self._lock:
            return self._size

    def get(self, key: Hashable) -> T | None:
        with self._lock:
            if key not in self._slots:
                return None
            self._touch(key)
            return self._slots[key].value

    def put(self, key: Hashable, value: T, size: int, owner: Hashable | None = None) -> None:
        with self._lock:
            if owner is not None and owner not in self._slots:
                return
            if size + (0 if owner is None else self._slots[owner].size) > self.limit:
                return
            if key in self._slots:
                self._size -= self._slots[key].size
            self._slots[key] = _Slot(value, size, owner)
            self._size += size
            self._touch(key)
            while self._size > self.limit:
                self._size -= self._slots.popitem(last=False)[1].size

    def _touch(self, key: Hashable) -> None:
        self._slots.move_to_end(key)
        if (owner := self._slots[key].owner) is not None:
            self._touch(owner)
