import os

import pytest

import pfdroop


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
