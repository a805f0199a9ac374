import gc
import os
import tempfile

import pytest
from hypothesis import HealthCheck, settings

# The user's own library must not decide a test, nor a test write to it.
_LIBRARY = tempfile.TemporaryDirectory()
os.environ["GMCAL_LIBRARY"] = _LIBRARY.name

# With Qt, pandas and thermo loaded, collecting cycles at Python's usual pace slows every test.
gc.set_threshold(50_000)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def qapp():
    """pytest-qt's own, made as the program makes it."""
    from gmcal.gui.render.application import application

    return application()


def pytest_unconfigure():
    _LIBRARY.cleanup()


@pytest.fixture
def library(tmp_path, monkeypatch):
    """An empty one, for this test alone."""
    monkeypatch.setenv("GMCAL_LIBRARY", str(tmp_path / "library"))
    return tmp_path / "library"
