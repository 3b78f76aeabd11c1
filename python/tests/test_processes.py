"""Signals, other threads and forks."""

import multiprocessing
import signal
import subprocess
import sys
import threading
import time

import pytest
import starjoin
from program import DATA

ALIGNMENT = DATA / "fragments.fasta"
ENDLESS = 4_000_000_000


def wait_for_a_replicate(path):
    deadline = time.monotonic() + 60
    while time.monotonic() < deadline and not (path.exists() and path.stat().st_size):
        time.sleep(0.01)


def test_another_thread_runs_meanwhile_and_its_ctrl_c_is_heard(tmp_path):
    saved = tmp_path / "replicates.nwk"

    def interrupt():
        wait_for_a_replicate(saved)
        signal.raise_signal(signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    thread = threading.Thread(target=interrupt)
    thread.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            starjoin.tree(ALIGNMENT, bootstrap=ENDLESS, replicate_trees=saved)
    finally:
        thread.join()
        signal.signal(signal.SIGINT, before)
    assert saved.read_text().endswith(";\n")


def test_ctrl_c_ends_the_installed_command(tmp_path):
    saved = tmp_path / "replicates.nwk"
    command = [
        sys.executable,
        "-m",
        "starjoin",
        "tree",
        ALIGNMENT,
        f"--bootstrap={ENDLESS}",
        "--replicate-trees",
        saved,
    ]
    # A background job inherits an ignored SIGINT.
    with subprocess.Popen(command, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        try:
            wait_for_a_replicate(saved)
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == -signal.SIGINT
        finally:
            process.kill()
    assert saved.read_text().endswith(";\n")


def build_and_compare():
    tree = starjoin.tree(ALIGNMENT, method="nj")
    return starjoin.compare(tree, starjoin.tree(ALIGNMENT, method="stc")), tree.svg()


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_child_can_work_after_its_parent():
    expected = build_and_compare()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(build_and_compare).get(60) == expected
