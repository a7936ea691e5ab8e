import os

import pytest

import pfdroop
from pfdroop.compiler import openmodelica


def pytest_addoption(parser):
    parser.addoption(
        "--require-openmodelica",
        action="store_true",
        help="fail the tests that need omc where it is missing, instead of skipping them",
    )


def pytest_runtest_setup(item):
    if item.get_closest_marker("openmodelica"):
        try:
            openmodelica.version()
        except pfdroop.CompilerError as error:
            leave = pytest.fail if item.config.getoption("--require-openmodelica") else pytest.skip
            leave(str(error).partition(" Install")[0])


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """All workers of a test run share one cache, which starts empty."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PFDROOP_CACHE", str(shared / "cache"))
        patch.delenv("PFDROOP_LIBRARY", raising=False)
        yield


@pytest.fixture(scope="session")
def ieee9():
    return pfdroop.load_scenario("ieee9")
