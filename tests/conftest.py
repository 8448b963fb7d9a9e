import pytest


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Every test stores its runs and settings in a folder of its own."""
    folder = tmp_path / "home"
    monkeypatch.setenv("GSCP_TUI_HOME", str(folder))
    return folder
