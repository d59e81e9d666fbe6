"""`python -m softmeans` is the command line of the engine, with one more command: install-gpu."""

import os
import subprocess
import sys

from ._errors import EngineError
from ._node import engine_command, engine_environment, install_dawn


def main(words: list[str]) -> int:
    if words == ["install-gpu"]:
        print(f"Installed Dawn in {install_dawn()}. These are the back ends now:", flush=True)
        words = ["devices"]
    command = [*engine_command(), *words]
    if os.name == "posix":
        os.execve(command[0], command, engine_environment())
    return subprocess.call(command, env=engine_environment())


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except EngineError as error:
        sys.exit(f"error: {error}")
