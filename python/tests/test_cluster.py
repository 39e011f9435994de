"""A real Dask cluster gives the counts of one machine, whatever happens to it."""

import json
import os
import pathlib
import signal
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import mcvd
import numpy as np
import pytest
from local_cluster import HOST, Cluster, wait_until

LINK = {"threshold": 30, "molecules": 150}
STUDY = "codes = ['ckm:4,5']\nthreshold = 30\nmolecules = 150\n"
ENDLESS = "--words 1e14 --max-seconds 300"


@pytest.fixture(scope="module")
def pair():
    with Cluster() as cluster:
        for name in ["first", "second"]:
            cluster.start_worker(name)
        cluster.client.wait_for_workers(2, timeout=120)
        yield cluster


@pytest.fixture
def empty():
    with Cluster() as cluster:
        yield cluster


@pytest.fixture(scope="module")
def long_row():
    """A point that is long enough to be shared, on a machine of any speed."""
    [row] = mcvd.ber("ckm:4,5", **LINK, words=1e14, max_seconds=0.8, threads=1)
    return row


@pytest.fixture
def study():
    pathlib.Path("study.toml").write_text(STUDY)


def timeless(rows):
    return [{name: value for name, value in row.items() if name != "seconds"} for row in rows]


def counts(row):
    return [row[name] for name in ["words", "bit_errors", "wer", "ber_low", "ber_high"]]


def started(line):
    pipe = subprocess.PIPE
    return subprocess.Popen(["mcvd", *line.split()], stdout=pipe, stderr=pipe, text=True)


@pytest.mark.parametrize(
    ("settings", "method", "stop"),
    [
        ({"method": "sample", "molecules": [100, 150]}, "sample", "precision"),
        ({"words": 12345, "counts": "multinomial", "seed": 7}, "sample", "words"),
        ({"receiver": "sequence", "molecules": 30, "precision": 0.2}, "sample", "precision"),
        ({"drift": "5,0,0", "half_life": 2, "words": 1e4}, "sample", "words"),
        ({"decoder": "best", "memory": 10}, "exact", "precision"),
        ({"method": "rare", "threshold": 100, "molecules": 500}, "rare", "precision"),
    ],
)
def test_rows_equal_those_of_one_machine(pair, settings, method, stop):
    here = mcvd.ber("ckm:3,4", **settings, max_seconds=300)
    there = mcvd.ber("ckm:3,4", **settings, max_seconds=300, executor=pair.client)
    assert timeless(there) == timeless(here)
    assert {(row["method"], row["stop"]) for row in there} == {(method, stop)}


def test_a_search_gives_the_answer_of_one_machine(pair):
    asked = {"memory": 3, "target_ber": 1e-3, "solve": "molecules", "max_seconds": 600}
    there = mcvd.ber("ckm:2,3", **asked, executor=pair.client)
    assert timeless(there) == timeless(mcvd.ber("ckm:2,3", **asked)) and there[0]["molecules"]


def test_one_point_spreads_over_the_workers(pair, long_row):
    before = pair.tasks_done()
    [row] = mcvd.ber("ckm:4,5", **LINK, words=long_row["words"], executor=pair.client)
    assert counts(row) == counts(long_row)
    assert all(done > before[worker] for worker, done in pair.tasks_done().items())
    wait_until(pair.is_idle)


def test_codebooks_and_taps_travel_with_the_work(pair):
    words = mcvd.Code("ckm:3,4").words()[::-1]
    np.savetxt("mine.csv", words[:4], fmt="%d", delimiter=",")
    np.savetxt("taps.csv", [0.3, 0.1, 0.05])
    # Too large to go with every task.
    large = np.tile(mcvd.Code("ckm:13,14").words(), 2)
    for taps in ["taps.csv", [0.2, 0.15]]:
        settings = {"taps": taps, "molecules": 20, "threshold": 3, "words": 100}
        here = mcvd.ber("file:mine.csv", words, large, **settings)
        there = mcvd.ber("file:mine.csv", words, large, **settings, executor=pair.client)
        assert timeless(there) == timeless(here)


@pytest.mark.parametrize("length", [6, 16])
def test_a_designed_code_travels_with_its_decoder(pair, length):
    mcvd.design(length=length, message_bits=2, memory=4, molecules=12, steps=50, out="mine.csv")
    settings = {"memory": 4, "molecules": 12, "threshold": 2, "words": 1e5}
    [here] = mcvd.ber("file:mine.csv", **settings)
    [there] = mcvd.ber("file:mine.csv", **settings, executor=pair.client)
    [nearest] = mcvd.ber("file:mine.csv", **settings, decoder="nearest", executor=pair.client)
    assert counts(there) == counts(here) != counts(nearest)


@pytest.mark.posix
def test_ctrl_c_frees_the_cluster_and_the_store_goes_on_anywhere(pair, study):
    def interrupted():
        before = sum(pair.tasks_done().values())
        with started(f"run study.toml {ENDLESS} --format json --scheduler {pair.address}") as run:
            wait_until(lambda: sum(pair.tasks_done().values()) >= before + 3)
            run.send_signal(signal.SIGINT)
            rows, messages = run.communicate()
        assert run.returncode == 130 and "Traceback" not in messages, messages
        wait_until(pair.is_idle)
        return json.loads(rows)

    [first] = interrupted()
    assert first["stop"] == "interrupted"
    [here] = mcvd.run("study.toml", words=1e14, max_seconds=0.001)
    [there] = mcvd.run("study.toml", words=1e14, max_seconds=0.002, executor=pair.client)
    assert there["words"] > here["words"] > first["words"] > 0
    assert counts(there) == counts(mcvd.ber("ckm:4,5", **LINK, words=there["words"])[0])


@pytest.mark.posix
def test_ctrl_c_in_python_stops_a_task_that_is_running(pair):
    def press():
        wait_until(
            lambda: any(
                pair.client.run(lambda dask_worker: len(dask_worker.active_threads)).values()
            )
        )
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    threading.Thread(target=press).start()
    slow = {"method": "exact", "memory": 400, "precision": 1e-9, "max_seconds": 300}
    with pytest.raises(KeyboardInterrupt):
        mcvd.ber("ckm:7,8", **slow, executor=pair.client)
    wait_until(pair.is_idle)


def test_finished_points_are_shared_with_one_machine(pair, command, study):
    there = command.rows(f"run study.toml --scheduler {pair.address}")
    assert command.rows("run study.toml") == there
    assert timeless(command.rows("run study.toml --out other")) == timeless(there)
    before = pair.tasks_done()
    mcvd.run("study.toml", out="other", executor=pair.client)
    assert pair.tasks_done() == before


@pytest.mark.parametrize("moment", ["computing", "handing over a reply"])
@pytest.mark.posix
def test_a_killed_worker_loses_nothing_and_nothing_counts_twice(pair, long_row, moment):
    def doom(dask_worker):
        def die(*_, **__):
            os.kill(os.getpid(), signal.SIGKILL)

        if moment == "computing":
            mcvd._native.perform = die
        else:
            dask_worker.handlers["get_data"] = die

    victim = pair.start_worker("victim")
    pair.client.run(doom, workers=[pair.address_of("victim")])
    [row] = mcvd.ber("ckm:4,5", **LINK, words=long_row["words"], executor=pair.client)
    assert victim.wait(120) == -signal.SIGKILL
    assert counts(row) == counts(long_row)


@pytest.mark.parametrize(
    ("module", "reason"),
    [
        ("__version__ = '0.0.1'", f"it has mcvd 0.0.1, and the client has {mcvd.__version__}"),
        ("raise ModuleNotFoundError('no mcvd')", r"it cannot import mcvd \(no mcvd\)"),
    ],
)
def test_an_unfit_worker_is_refused_by_name_late_or_early(empty, study, module, reason):
    refusal = rf"worker odd at tcp://{HOST}:\d+ is refused: {reason}"
    with ThreadPoolExecutor() as pool:
        call = pool.submit(mcvd.ber, "uncoded", executor=empty.client)
        wait_until(empty.tasks_known)
        empty.start_worker("odd", mcvd=module)
        with pytest.raises(OSError, match=refusal):
            call.result(120)
    with pytest.raises(OSError, match=refusal):
        mcvd.run("study.toml", executor=empty.client)
    assert os.listdir() == ["study.toml"]


def test_a_cluster_without_workers_is_seen_to_wait(empty, study):
    with started(f"run study.toml --scheduler {empty.address}") as run:
        assert "the cluster has no workers; waiting" in run.stderr.readline()
        empty.start_worker("late")
        assert "ckm:4,5" in run.communicate()[0]
    assert run.returncode == 0


def test_a_lost_scheduler_leaves_the_rows_so_far(empty):
    worker = empty.start_worker("only")
    empty.address_of("only")
    with ThreadPoolExecutor() as pool:
        call = pool.submit(mcvd.ber, "ckm:4,5", **LINK, words=1e14, executor=empty.client)
        wait_until(lambda: call.done() or sum(empty.tasks_done().values()) >= 2)
        empty.scheduler.close()
        worker.kill()
        with pytest.raises(OSError, match=f"lost the scheduler at {empty.address}") as failure:
            call.result(120)
    [row] = failure.value.result
    assert row["stop"] == "interrupted" and row["words"] > 0


def test_the_command_tells_of_a_lost_scheduler_in_one_line(empty, study):
    with started(f"run study.toml --scheduler {empty.address}") as run:
        run.stderr.readline()
        empty.scheduler.close()
        message = run.stderr.read()
    assert message.startswith(f"error: lost the scheduler at {empty.address}")
    assert run.returncode == 1 and message.count("\n") == 1, message


@pytest.mark.parametrize(("listens", "why"), [(False, "nothing answers"), (True, "not answer as")])
def test_an_unreachable_scheduler_is_named(command, study, monkeypatch, listens, why):
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "0.5s")
    with socket.socket() as held:
        held.bind((HOST, 0))
        if listens:
            held.listen()
        address = f"tcp://{HOST}:{held.getsockname()[1]}"
        failed = command(f"run study.toml --scheduler {address}")
    [message] = failed.stderr.splitlines()
    assert message.startswith(f"error: cannot reach a Dask scheduler at {address}")
    assert why in message and failed.returncode == 1
    assert os.listdir() == ["study.toml"]


def test_bad_input_is_refused(pair, command, study):
    failed = command(f"run study.toml --scheduler {HOST}")
    assert failed.returncode == 2 and "write it as tcp://HOST:PORT" in failed.stderr
    with pytest.raises(TypeError, match="executor takes a Dask client, not str"):
        mcvd.ber("uncoded", executor=pair.address)
    with pytest.raises(ValueError, match="a receiver of your own runs on this machine"):
        mcvd.ber("uncoded", receiver=lambda counts: counts > 30, executor=pair.client)
    with pytest.raises(ValueError, match="the exact method does not apply"):
        mcvd.ber("uncoded", receiver="feedback", method="exact", executor=pair.client)


def test_without_dask_the_command_says_how_to_get_it(pair, study):
    script = "import sys; sys.modules['distributed'] = None; import mcvd._command as command; "
    script += "sys.exit(command.main())"
    line = [sys.executable, "-c", script, "run", "study.toml", "--scheduler", pair.address]
    failed = subprocess.run(line, capture_output=True, text=True)
    assert failed.returncode == 2 and "pip install 'mcvd[dask]'" in failed.stderr
