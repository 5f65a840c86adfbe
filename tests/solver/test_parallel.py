import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from importlib import import_module

import pandas as pd
import pytest

from pyscucgas import InputError, SolveError, load_case
from pyscucgas.results import RESULT_TABLES
from pyscucgas.runtime.parallel import open_executor, run_all
from pyscucgas.solver.power import screening
from tests.solver.systems import edited_models


@pytest.fixture(scope="module")
def case():
    """case1 with twin pipes, whose outages are screened in every round."""
    case = load_case("case1")
    pipes = pd.concat([case.pipes, case.pipes.rename(index="{}b".format)]).assign(contingency=True)
    return replace(case, pipes=pipes)


@pytest.fixture(scope="module")
def serial(solved, case):
    return solved(case)


def assert_same(result, serial):
    assert result.total_cost == serial.total_cost
    for name in RESULT_TABLES.keys() - {"convergence"}:
        pd.testing.assert_frame_equal(result.table(name), serial.table(name), check_exact=True)


def test_local_workers_give_the_serial_result(solved, case, serial, monkeypatch):
    monkeypatch.setattr(screening, "_BLOCK_ENTRIES", 1)  # so that line outages go to the workers too
    monkeypatch.setattr(screening, "_BLOCKS_PER_TASK", 1)
    with open_executor(workers=2) as executor:
        assert_same(solved(case, executor=executor), serial)


def test_a_dask_cluster_that_loses_a_worker_gives_the_serial_result(solved, case, serial, tmp_path):
    distributed = pytest.importorskip("distributed")
    models = edited_models(tmp_path)
    with ExitStack() as stack:
        cluster = stack.enter_context(distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None))
        command = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            cluster.scheduler_address,
            "--host",
            "127.0.0.1",
        ]
        command += ["--no-nanny", "--no-dashboard", "--nthreads", "1"]
        workers = [subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) for _ in range(2)]
        for worker in workers:
            stack.callback(worker.wait)
            stack.callback(worker.kill)
        client = stack.enter_context(distributed.Client(cluster, set_as_default=False))
        client.wait_for_workers(2, timeout=120)
        executor = stack.enter_context(open_executor(scheduler=cluster.scheduler_address))
        submit, submitted = executor.submit, []

        def submit_and_kill(*task):
            submitted.append(submit(*task))
            if len(submitted) == len(case.pipes):
                for file in models.rglob("*.mod"):  # the workers have the text, and need no disk
                    file.unlink()
                while not all(client.processing().values()) and not all(future.done() for future in submitted):
                    time.sleep(0.01)
                workers[0].kill()
            return submitted[-1]

        executor.submit = submit_and_kill
        assert_same(solved(case, models=models, executor=executor), serial)
        assert workers[0].poll() is not None


@pytest.mark.parametrize("arguments", [{"workers": 0}, {"workers": 2, "scheduler": "tcp://127.0.0.1:1"}])
def test_bad_choices_of_workers(arguments):
    with pytest.raises(InputError, match="--workers"), open_executor(**arguments):
        pass


def test_a_failure_in_a_worker_is_explained():
    with ThreadPoolExecutor(1) as executor, pytest.raises(SolveError, match=r"A worker failed.*ModuleNotFoundError"):
        run_all(executor, import_module, ["no_such_module"])
