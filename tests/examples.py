"""Runs one page's examples in the current folder: ``python examples.py PAGE``.

``sh`` and ``python`` blocks run in page order, and each language keeps its variables from block to block.
A line may end in ``# exits N`` (shell only) or ``# prints TEXT``, and is then held to that.
"""

import contextlib
import io
import re
import subprocess
import sys
import tempfile
from pathlib import Path

FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
EXITS = re.compile(r"^(.*\S) +# exits (?:with )?(\d+).*$", re.MULTILINE)
PRINTS = re.compile(r"\S +# prints (.+)$", re.MULTILINE)


def blocks(page, *languages):
    """Each fenced block of these languages, as its line number, language and code."""
    text = page.read_text(encoding="utf-8")
    for match in FENCE.finditer(text):
        indent, language, code = match.groups()
        if language in languages:
            yield text.count("\n", 0, match.start()) + 1, language, re.sub(f"(?m)^{indent}", "", code)


def run_shell(code, variables):
    code = EXITS.sub(r"\1 && _code=0 || _code=$?; [ $_code = \2 ]", code)
    script = f"source {variables}\nset -aeo pipefail\n{code}\nexport -p > {variables}"
    return subprocess.run(["bash", "-c", script], check=True, stdout=subprocess.PIPE, text=True).stdout


def run_python(code, names):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(code, names)
    return printed.getvalue()


def main(page):
    names = {"__name__": "__main__"}
    with tempfile.NamedTemporaryFile() as variables:
        for line, language, code in blocks(page, "sh", "python"):
            print(f"{page.name}:{line}", file=sys.stderr, flush=True)
            printed = run_shell(code, variables.name) if language == "sh" else run_python(code, names)
            for promised in PRINTS.findall(code):
                assert promised in printed, f"expected {promised!r} in:\n{printed}"


if __name__ == "__main__":
    main(Path(sys.argv[1]))
