"""Worker processes."""

import concurrent.futures
import os
import subprocess
import sys
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from pyscucgas.runtime import parallel

PARENT = """
import os, time
from pyscucgas.runtime.parallel import open_executor

with open_executor(2) as executor:
    executor.submit(time.sleep, 100)
    executor.submit(os.getpid).result()
    print(*executor._processes, flush=True)
    time.sleep(100)
"""


def test_workers_end_with_a_parent_that_is_killed():
    parent = subprocess.Popen([sys.executable, "-c", PARENT], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    workers = [int(word) for word in parent.stdout.readline().split()]
    parent.kill()
    try:
        parent.communicate(timeout=60)  # the pipe stays open while any worker lives
    except subprocess.TimeoutExpired:
        for worker in workers:
            os.kill(worker, 9)
        pytest.fail("The workers outlived their parent.")
    assert len(workers) == 2


@pytest.mark.parametrize(("platform", "started"), [("win32", 61), ("linux", 64)])
def test_windows_gets_as_many_workers_as_it_can_have(monkeypatch, platform, started):
    pool = Mock(return_value=Mock(_processes={}))
    monkeypatch.setattr(concurrent.futures, "ProcessPoolExecutor", pool)
    monkeypatch.setattr(parallel, "sys", SimpleNamespace(platform=platform))
    with parallel.open_executor(64):
        assert pool.call_args.args[0] == started
