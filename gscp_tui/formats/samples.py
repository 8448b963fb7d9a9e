"""The instances that come with the package."""

from pathlib import Path

from gscp_tui.errors import InputError
from gscp_tui.model.parameter import suggestion

PREFIX = "sample:"


def sample_paths() -> list[Path]:
    """The bundled files, by name. A wheel holds them in the package, a checkout beside it."""
    package = Path(__file__).resolve().parent.parent
    for parent in (package, package.parent):
        if paths := sorted((parent / "sample_instances").glob("[a-z]*.*")):
            return paths
    return []


def resolved(path: str | Path) -> Path:
    """The file that a user's path stands for: ``sample:NAME`` and ``~`` are expanded."""
    text = str(path)
    if not text.startswith(PREFIX):
        try:
            return Path(text).expanduser()
        except RuntimeError:  # no such user: an ordinary name that starts with a tilde
            return Path(text)
    samples = {each.stem: each for each in sample_paths()}
    name = text.removeprefix(PREFIX).removesuffix(".json").removesuffix(".xlsx")
    if name not in samples:
        hint = suggestion(name, samples) or f"; choose one of {', '.join(samples)}"
        raise InputError(f"there is no such sample{hint}", file=text)
    return samples[name]
