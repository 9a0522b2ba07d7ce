import pytest


@pytest.fixture
def no_figures(monkeypatch):
    """Skip the figures, which take most of a command's time."""
    monkeypatch.setattr("icemill.plots.catalogue.figure_files", lambda results: {})
