"""The entry point: picks the command, and turns every failure into a message and an exit code."""

import argparse
import io
import os
import shlex
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from gscp_tui.cli.terminal import say
from gscp_tui.errors import InputError, OpenQuestions, Question
from gscp_tui.model.parameter import suggestion
from gscp_tui.model.text import printable
from gscp_tui.solvers.threads import exit_if_tasks_remain
from gscp_tui.version import __version__

PROGRAM = "gscp-tui"
FAILED, BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 1, 2, 130, 141
COMMANDS = {
    "solve": "solve an instance and print the cover",
    "generate": "write a random instance",
    "template": "write a workbook to fill in, or an algorithm to start from",
    "check": "describe an instance, or verify a result against it",
    "convert": "write an instance as JSON, a workbook, MPS or LP",
    "export": "write a run's assignment as JSON, CSV or xlsx",
    "explain": "say what losing or taking each resource would cost",
    "runs": "list the runs",
    "show": "print a run's result so far",
    "stop": "end a run, keeping its best cover",
    "resume": "continue a run in the background",
    "pause": "pause a run, or advance it step by step",
    "set": "change a run's limits, operators or name, also while it is going",
    "delete": "remove runs for good",
    "queue": "queue runs on many instances or seeds, within a core budget",
    "history": "write a run's curve as CSV, or draw it as PNG, SVG or PDF",
    "study": "run an experiment, such as the paper's seven figures",
    "compare": "rank the solvers of a study or of runs, and test their differences",
}
"""The command ``NAME`` is the module ``gscp_tui.cli.NAME``, imported only when it is used. The module has
``add_arguments(parser)``, ``run(args)`` that returns the exit code, and ``EXAMPLES`` for its help."""


class _Parser(argparse.ArgumentParser):
    """Reports bad usage in two lines, with the nearest flag for a mistyped one."""

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}\nSee '{self.prog} --help'.")

    def parse(self, words: Sequence[str]) -> argparse.Namespace:
        args, unknown = self.parse_known_intermixed_args(words)
        for word in unknown:
            if word.startswith("-"):
                flag = word.partition("=")[0]
                self.error(f"there is no option {flag}{suggestion(flag, self._option_string_actions)}")
        if unknown:
            self.error(f"{unknown[0]!r} is one argument too many")
        return args


def main(argv: Sequence[str] | None = None) -> int:
    """With no ``argv`` this is the program itself, which does not wait for a solver that has overrun."""
    code = _exit_code(argv)
    if argv is None:
        exit_if_tasks_remain(code)
    return code


def _exit_code(argv: Sequence[str] | None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        try:
            return _dispatch(words)
        finally:
            if sys.stdout:
                sys.stdout.flush()
    except OpenQuestions as error:
        numbered = (f"  {k}. {question}" for k, question in enumerate(error.questions, 1))
        say("\n".join([f"{PROGRAM}: {len(error.questions)} questions are open:", *map(printable, numbered)]))
        _offer_answers(words, error.questions)
        return BAD_INPUT
    except InputError as error:
        say(f"{PROGRAM}: {error}")
        _offer_answers(words, [error])
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        _discard_output()
        return PIPE_CLOSED
    except Exception as error:
        if os.environ.get("GSCP_TUI_DEBUG"):
            raise
        _discard_output_if_stuck()
        say(f"{PROGRAM}: {_cause(error)}")
        return FAILED


def _offer_answers(words: list[str], errors: Sequence[InputError]) -> None:
    """Where all that stopped the command was questions, prints it again with their likeliest answers."""
    answers = [
        str(each.answers[0]) for each in errors if isinstance(each, Question) and not each.needs_thought
    ]
    if len(answers) == len(errors):
        command = " ".join([PROGRAM, shlex.join(words), *dict.fromkeys(answers)])
        say(f"To answer with the first flags offered, run:\n  {printable(command)}")


def _dispatch(words: list[str]) -> int:
    if words[:1] == ["help"]:
        words = [*words[1:2], "--help"]
    name = words[0] if words and words[0] in COMMANDS else None
    if name is None and words:
        _refuse_mistyped_command(words[0])
    command = import_module(f"gscp_tui.cli.{name or 'dashboard'}")
    parser = _Parser(
        prog=f"{PROGRAM} {name}" if name else PROGRAM,
        description=COMMANDS[name].capitalize()[0] + COMMANDS[name][1:] + "." if name else None,
        epilog=_examples(getattr(command, "EXAMPLES", "")),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    if name is None:
        _describe_program(parser)
    command.add_arguments(parser)
    return command.run(parser.parse(words[1:] if name else words))


def _describe_program(parser: argparse.ArgumentParser) -> None:
    parser.usage = f"{PROGRAM} [options] [PATH ...]\n       {PROGRAM} COMMAND ..."
    parser.description = (
        "Solves the generalized set cover problem: give each resource to at most one group,\n"
        "so that every group's needs are covered at the least cost.\n\n"
        f"With no command, opens the dashboard.\n\ncommands (see '{PROGRAM} COMMAND --help'):\n"
    ) + "\n".join(f"  {name:<10}{summary}" for name, summary in COMMANDS.items())
    parser.add_argument("--version", action="version", version=f"{PROGRAM} {__version__}")


def _examples(text: str) -> str | None:
    lines = text.strip().splitlines()
    return "examples:\n" + "\n".join(f"  {line.strip()}" for line in lines) if lines else None


def _refuse_mistyped_command(word: str) -> None:
    """A first word that is no flag and no path was most likely meant as a command."""
    if word.isalpha() and not Path(word[:255]).exists():
        hint = suggestion(word, COMMANDS) or f"; the commands are {', '.join(COMMANDS)}"
        raise InputError(f"there is no command or file {word!r}{hint}")


def _cause(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    if isinstance(error, MemoryError):
        return "out of memory"
    return f"internal error: {type(error).__name__}: {error}\nSet GSCP_TUI_DEBUG=1 for the traceback."


def _discard_output() -> None:
    """Keeps the interpreter from failing once more when it flushes at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _discard_output_if_stuck() -> None:
    try:
        if sys.stdout:
            sys.stdout.flush()
    except OSError:
        _discard_output()
