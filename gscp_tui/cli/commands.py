"""Every command and what it does.

The command ``NAME`` is the module ``gscp_tui.cli.NAME``, imported only when it is used. The module has
``add_arguments(parser)``, ``run(args)`` that returns the exit code, and ``EXAMPLES`` for its help.
"""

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
