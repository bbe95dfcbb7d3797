"""Runs the command line, but dies as by kill -9 just after the named function returns for the first time."""

import os
import signal
import sys
from importlib import import_module

from flows.cli import main

if __name__ == "__main__":
    module_name, name = sys.argv[1].split(":")
    module = import_module(module_name)
    function = getattr(module, name)

    def fatal(*arguments, **keywords):
        function(*arguments, **keywords)
        os.kill(os.getpid(), signal.SIGKILL)

    setattr(module, name, fatal)
    main(sys.argv[2:])
