"""Dask clusters that are small, empty or gone."""

import threading

import pytest

from ftoracle import InputError, MemoryBudgetError
from ftoracle.support import cluster, memory

distributed = pytest.importorskip("distributed")


def local(**options):
    return distributed.LocalCluster(
        processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None, **options
    )


def results(client, function, tasks):
    return dict(cluster.run(client, function, (), tasks, None))


def test_the_default_budget_is_a_share_of_the_worker_s_limit(monkeypatch):
    monkeypatch.setattr(memory, "_available", lambda second: 1e15)
    with local(n_workers=1, threads_per_worker=4, memory_limit=None) as one, one.get_client() as c:
        assert results(c, lambda: memory.Budget(None).limit, [()]) == {0: 8e14}
        one.workers[0].memory_manager.memory_limit = 10**11
        for tasks, share in ((2, 4e10), (9, 2e10)):
            assert set(results(c, lambda: memory.Budget(None).limit, [()] * tasks).values()) == {
                share
            }
        with pytest.raises(MemoryBudgetError, match="Dask worker's memory limit"):
            results(c, lambda: memory.Budget(None).require(8e10, "tables"), [()])
        assert memory.Budget(None).limit == 8e14


def test_no_workers_and_a_closed_client(monkeypatch):
    monkeypatch.setattr(cluster, "_POLL_SECONDS", 0.02)
    monkeypatch.setattr(cluster, "_WORKER_SECONDS", 0)
    with local(n_workers=0) as empty, empty.get_client() as client:
        with pytest.warns(match="no workers"), pytest.raises(InputError, match="dask worker"):
            results(client, abs, [(-1,)])
        monkeypatch.setattr(cluster, "_WORKER_SECONDS", 60)
        closing = threading.Thread(target=client.close)
        monkeypatch.setattr(
            cluster.warnings, "warn", lambda *_, **__: closing.ident or closing.start()
        )
        for _ in ("while waiting", "beforehand"):
            with pytest.raises(InputError, match="client is closed"):
                results(client, abs, [(-1,)])
        closing.join()
    with pytest.raises(InputError, match=r"distributed\.Client, not this str"):
        results("127.0.0.1:8786", abs, [(-1,)])
