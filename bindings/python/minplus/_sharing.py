"""Native objects that are made when first needed, shared by threads, and safe across a fork."""

import os
import threading
import weakref
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from ._backends import may_have_opened_gpu
from ._native import Network

T = TypeVar("T")

_all: "weakref.WeakSet[Lazy[Any]]" = weakref.WeakSet()
# What a child must neither use nor free, as it belongs to a thread or a driver of the parent.
_abandoned: list[object] = []


class Lazy(Generic[T]):
    """A value at which threads take turns. It pickles as one that is still to be made."""

    def __init__(self, value: T | None = None) -> None:
        self.lock = threading.RLock()
        self._value = value
        _all.add(self)

    def get(self, make: Callable[[], T]) -> T:
        """To be called, and its result used, with the lock held."""
        if self._value is None:
            self._value = make()
        return self._value

    def __reduce__(self) -> tuple[Any, ...]:
        return Lazy, ()

    def _after_fork(self) -> None:
        is_usable = self._survives_fork() and not may_have_opened_gpu()
        self.lock = threading.RLock()
        if not is_usable:
            self._abandon()

    def _survives_fork(self) -> bool:
        return self.lock.acquire(blocking=False)

    def _abandon(self) -> None:
        _abandoned.append(self._value)
        self._value = None


class Pool(Lazy[Network]):
    """A network of which each running query has a clone. Clones share the graph and all that is
    prepared, and each keeps its own scratch memory for a later query."""

    def __init__(
        self, network: Network | None = None, kin: "Pool | None" = None, is_prepared: bool = False
    ) -> None:
        """`kin` is the pool of the network that this one was made from."""
        super().__init__(network)
        self.is_prepared = is_prepared
        # Single calls on a list are atomic, so a loan takes no lock.
        self.idle: list[Network] = []
        self.loans: list[None] = [] if kin is None else kin.loans

    def _survives_fork(self) -> bool:
        # A query may be preparing something, under a lock that the clones and their kin share.
        return self.is_prepared or (not self.loans and super()._survives_fork())

    def _abandon(self) -> None:
        super()._abandon()
        _abandoned.append(self.idle)
        self.is_prepared, self.idle, self.loans = False, [], []


class Loan:
    """A clone from a pool, for the time of a `with` block."""

    __slots__ = ("_idle", "_loans", "_network")

    def __init__(self, pool: Pool, make: Callable[[], Network]) -> None:
        self._idle, self._loans = pool.idle, pool.loans
        try:
            self._network = self._idle.pop()
            return
        except IndexError:
            pass
        with pool.lock:
            self._network = pool.get(make).clone()

    def __enter__(self) -> Network:
        self._loans.append(None)
        return self._network

    def __exit__(self, *_: object) -> None:
        self._idle.append(self._network)
        self._loans.pop()


def _after_fork() -> None:
    for lazy in _all:
        lazy._after_fork()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
