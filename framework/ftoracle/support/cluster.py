"""Runs independent tasks on Dask distributed, an optional extra."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from ftoracle.errors import FtoracleError, InputError
from ftoracle.support.threads import Progress

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 60


@contextmanager
def connected(address: str | None) -> Iterator[Any]:
    """Yield a client of the scheduler at `address`, or None without one."""
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask; install ftoracle's extra `dask`") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as cause:
        raise InputError(
            f"no Dask scheduler answers at {address} ({cause}); "
            "give the address that `dask scheduler` prints"
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            raise InputError(
                f"the scheduler has no workers; start some with `dask worker {address}`"
            ) from None
        yield client


def run(
    client: Any,
    function: Callable[..., Any],
    shared: tuple[Any, ...],
    tasks: Sequence[tuple[Any, ...]],
    progress: Progress | None,
) -> Iterator[tuple[int, Any]]:
    """Yield each task's index and `function(*shared, *task)` as it finishes, one at a time."""
    from distributed import KilledWorker, as_completed

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        # A task, not `scatter`: the scheduler can then give it again after a worker is lost.
        common = client.submit(_Shared, *shared, pure=False)
    futures = [client.submit(_call, function, common, task, pure=False) for task in tasks]
    index = {future.key: number for number, future in enumerate(futures)}
    report = progress or (lambda stage, done, total: None)
    report("tasks on the cluster", 0, len(tasks))
    try:
        for done, future in enumerate(as_completed(futures, loop=client.loop), 1):
            yield index[future.key], future.result()
            future.release()
            report("tasks on the cluster", done, len(tasks))
    except (KilledWorker, CancelledError, OSError, ImportError) as cause:
        raise FtoracleError(
            f"the cluster did not finish ({type(cause).__name__}: {cause}); check that it is up "
            "and that its workers have ftoracle, its plugins and enough memory, then run again"
        ) from None
    finally:
        for future in (common, *futures):
            future.release()


class _Shared:
    def __init__(self, *values: Any) -> None:
        self.values = values


def _call(function: Callable[..., Any], shared: _Shared, task: tuple[Any, ...]) -> Any:
    return function(*shared.values, *task)
