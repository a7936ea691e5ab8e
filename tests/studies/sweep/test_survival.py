"""Real processes, killed for real."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil
import pytest

import pfdroop
from grids import edited
from pfdroop import InputError, sweep
from pfdroop.compiler.process import kill_tree
from pfdroop.studies.sweep import job
from pfdroop.studies.sweep.worker import Worker

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")

VARY = {"*.k": "20:80:20", "vsc2.p_max_mw": "109:118:10"}


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    sweep("ieee9", folder, vary=VARY, workers=1, check=False)
    return (folder / "sweep.csv").read_bytes()


def sweep_children(parent=None):
    found = []
    for child in psutil.Process(parent).children(recursive=True):
        with suppress(psutil.Error):
            found += [child] * ("pfdroop.studies.sweep.child" in child.cmdline())
    return found


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def once_at(share, action):
    pending = [action]

    def progress(_name, done):
        if pending and (done or 0) > share:
            pending.pop()()

    return progress, pending


def test_two_workers_give_the_same_file_also_when_killed_and_replaced(whole, tmp_path, monkeypatch):
    monkeypatch.setattr(job, "MOST_RUNS", 70)
    seen = set()
    kill, pending = once_at(0.1, lambda: sweep_children()[0].kill())

    def progress(name, done):
        kill(name, done)
        seen.update(child.pid for child in sweep_children())

    sweep("ieee9", tmp_path, vary=VARY, workers=2, check=False, progress=progress)
    assert (tmp_path / "sweep.csv").read_bytes() == whole
    assert not pending and len(seen) >= 4 and not sweep_children()


@pytest.mark.parametrize(("name", "status"), [("SIGKILL", -9), ("SIGINT", 130)])
def test_the_same_command_resumes_after_a_signal(whole, tmp_path, name, status):
    options = [word for key, values in VARY.items() for word in ("--vary", f"{key}={values}")]
    command = [sys.executable, "-m", "pfdroop", "sweep", "ieee9", *options, "--out", tmp_path]
    command += ["--no-check", "--workers", "1"]
    points = tmp_path / "points.jsonl"
    with subprocess.Popen(
        command, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as first:
        wait_until(lambda: points.exists() and points.stat().st_size > 2000)
        first.send_signal(signal.SIGSTOP)
        children = sweep_children(first.pid)
        with pytest.raises(InputError, match="A sweep is running"):
            sweep("ieee9", tmp_path, vary=VARY)
        first.send_signal(getattr(signal, name))
        first.send_signal(signal.SIGCONT)
    assert first.returncode == status and not (tmp_path / "sweep.csv").exists()
    wait_until(lambda: not any(c.is_running() and c.status() != "zombie" for c in children), 20)
    assert "were on disk already" in subprocess.check_output(command, text=True)
    assert (tmp_path / "sweep.csv").read_bytes() == whole


def test_a_point_that_always_kills_its_process_marks_its_row_alone(ieee9, tmp_path, monkeypatch):
    ready, run = Worker._ready, Worker.run

    def doomed(worker):
        child = ready(worker)
        child.process.send_signal(signal.SIGSEGV)
        return child

    def run_point(worker, point, check):
        monkeypatch.setattr(Worker, "_ready", doomed if point == 2 else ready)
        return run(worker, point, check)

    monkeypatch.setattr(Worker, "run", run_point)
    table = sweep(ieee9, tmp_path, vary={"*.k": "20,30,40"}, workers=1, check=False).table
    assert table["status"].tolist() == ["ok", "crashed: Segmentation fault.", "ok"]


@pytest.fixture(scope="module")
def with_vendor(ieee9, tmp_path_factory):
    fmu = pfdroop.build("ProjectionFreeDroop", tmp_path_factory.mktemp("vendor"))
    units = [*ieee9.converters[:2], ieee9.converters[2].model_dump() | {"fmu": str(fmu)}]
    return edited(ieee9, converter=units, stop_s=8, settle_s=1)


def test_a_failing_vendor_and_a_time_out_mark_their_own_rows(with_vendor, tmp_path):
    vary = {"stop_s": [8, 150_000], "vsc3.fmu_parameters.rho": [0, 1]}
    scenario = edited(with_vendor, output_step_s=1)
    options = {"vary": vary, "workers": 2, "timeout_s": 6}
    status = sweep(scenario, tmp_path, **options).table["status"]
    assert status[0] == status[2] and "rho must be positive" in status[0]
    assert status[0].startswith(f"failed: The FMU {with_vendor.converters[2].fmu}")
    assert status[[1, 3]].tolist() == ["ok", "timed out: no result in 6 s"]
    assert not sweep_children()
    with pytest.raises(InputError, match=r"no .*rhoo"):
        sweep(scenario, tmp_path / "b", vary={"vsc3.fmu_parameters.rhoo": [1]})


def test_a_point_is_rerun_with_the_sweeps_step_and_only_with_its_fmu(with_vendor, tmp_path):
    fmu = Path(shutil.copy(with_vendor.converters[2].fmu, tmp_path))
    vendor = with_vendor.converters[2].model_dump() | {"fmu": str(fmu)}
    scenario = edited(with_vendor, converter=[*with_vendor.converters[:2], vendor])
    sweep(scenario, tmp_path, vary={"*.k": [30]}, step=5e-4, workers=1, check=False)
    assert "--step 0.0005 --point 1<" in (tmp_path / "report.html").read_text("utf-8")
    assert pfdroop.sweep_point(tmp_path, 1).converters[2].k == 30
    fmu.write_bytes(b"another")
    with pytest.raises(InputError, match="has changed since the sweep ran"):
        pfdroop.sweep_point(tmp_path, 1)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """A scheduler and two worker processes on loopback, each in a folder of its own."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    address, tool = f"tcp://127.0.0.1:{port}", [sys.executable, "-m"]
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    scheduler = [*tool, "distributed.cli.dask_scheduler", "--port", str(port), *local]
    worker = [
        *tool,
        "distributed.cli.dask_worker",
        address,
        "--nthreads",
        "1",
        "--no-nanny",
        *local,
    ]
    with ExitStack() as stack:
        processes = []
        for command in (scheduler, worker, worker):
            folder = tmp_path_factory.mktemp("node")
            environment = os.environ | {"TMPDIR": str(folder)}
            process = subprocess.Popen(
                command, cwd=folder, env=environment, stderr=subprocess.DEVNULL
            )
            processes.append(stack.enter_context(process))
            stack.callback(kill_tree, process.pid)
        from distributed import Client

        with Client(address, timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
        sockets = [each for p in processes for each in psutil.Process(p.pid).net_connections()]
        assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}
        yield address, processes[1:]


def test_a_cluster_is_sent_the_vendors_fmu(cluster, with_vendor, tmp_path):
    """The file is gone before the first point runs."""
    fmu = tmp_path / "vendor.fmu"
    pfdroop.build("ProjectionFreeDroop", tmp_path).rename(fmu)
    units = [
        *with_vendor.converters[:2],
        with_vendor.converters[2].model_dump() | {"fmu": str(fmu)},
    ]
    scenario, vary = edited(with_vendor, converter=units), {"vsc3.fmu_parameters.rho": [0, 1]}
    sweep(scenario, tmp_path / "here", vary=vary, check=False)
    result = sweep(
        scenario,
        tmp_path / "there",
        vary=vary,
        scheduler=cluster[0],
        progress=lambda *_: fmu.unlink(missing_ok=True),
    )
    assert result.summary["check"]["passed"] and result.summary["statuses"]["ok"] == 1
    here, there = ((tmp_path / name / "sweep.csv").read_bytes() for name in ("here", "there"))
    assert here == there


def test_a_cluster_gives_the_same_file_also_when_a_worker_is_killed(cluster, whole, tmp_path):
    address, workers = cluster
    progress, pending = once_at(0.2, workers[0].kill)
    sweep("ieee9", tmp_path, vary=VARY, scheduler=address, check=False, progress=progress)
    assert (tmp_path / "sweep.csv").read_bytes() == whole
    assert not pending and not sweep_children()
