"""Running the command, in this process for speed or in a new one where that matters."""

import shlex
import subprocess
import sys

from click.testing import CliRunner

from symterp.cli.main import main


def invoke(line, stdin=None):
    """The result has .exit_code, .stdout and .stderr. A traceback fails the test."""
    arguments = shlex.split(line) if isinstance(line, str) else list(map(str, line))
    return CliRunner().invoke(main, arguments, input=stdin, catch_exceptions=False)


def spawn(line, **options):
    command = [sys.executable, "-m", "symterp", *shlex.split(line)]
    return subprocess.Popen(
        command, **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    )
