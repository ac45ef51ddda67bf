"""A stand-in for `python` that has already imported everything.

The tests start some hundreds of commands and jobs, and importing is half of their time. Each still
gets a process of its own, forked from one that has done nothing else. The test that kills runs
uses the real interpreter.
"""

import json
import os
import socket
import sys
from functools import cache

SERVED = ("corridor", "snakemake")
# Set to a date, as in 2028-09-01, it is the day on which a command believes that it runs.
TODAY = "CORRIDOR_TEST_TODAY"


def set_today(day, assign=setattr):
    """For every module of corridor's that asks the date."""
    import datetime

    class Day(datetime.date):
        today = classmethod(lambda _: day)

    for name, module in list(sys.modules.items()):
        own = vars(module).get("date") if name.startswith("corridor.") else None
        if isinstance(own, type) and issubclass(own, datetime.date):
            assign(module, "date", Day)


@cache
def python():
    """The stand-in's path. Its server ends when this process does."""
    import atexit
    import shlex
    import subprocess
    import tempfile
    from pathlib import Path

    if sys.platform != "linux":
        return sys.executable
    folder = tempfile.TemporaryDirectory()
    atexit.register(folder.cleanup)
    program, address = Path(folder.name, "python"), f"{folder.name}/socket"
    asking = shlex.join([sys.executable, "-S", __file__, "ask", address])
    program.write_text(f'#!/bin/sh\nexec {asking} "$@"\n')
    program.chmod(0o755)
    command = [sys.executable, __file__, "serve", address, program]
    server = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    atexit.register(server.communicate)
    assert server.stdout.readline() == b"ready\n"
    return str(program)


def ask(address, *arguments):
    assert arguments[0] == "-m" and arguments[1] in SERVED
    with socket.socket(socket.AF_UNIX) as server:
        server.connect(address)
        socket.send_fds(server, [b"\n"], [0, 1, 2])
        server.sendall(json.dumps([arguments[1:], os.getcwd(), dict(os.environ)]).encode() + b"\n")  # noqa: PTH109
        sys.exit(int(server.recv(8) or 1))


def serve(address, program):
    import select
    import signal

    _import_everything()
    sys.executable = program
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    listener = socket.create_server(address, family=socket.AF_UNIX)
    print("ready", flush=True)
    while select.select([listener, sys.stdin], [], [])[0] == [listener]:
        with listener.accept()[0] as client:
            if not os.fork():
                signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                client.sendall(str(_exit_code_of(client)).encode())
                os._exit(0)


def _import_everything():
    import contextlib
    import gc
    import importlib
    import pkgutil
    import tempfile
    from pathlib import Path

    import corridor
    import shipped_reading
    from corridor.base.template import start_project
    from corridor.calibration.stored import solver_for
    from corridor.engine.as_data import model_as_data
    from corridor.ingest.report import gather
    from corridor.loading.load import load_config
    from corridor.models import load_model

    gc.disable()
    own = [found.name for found in pkgutil.walk_packages(corridor.__path__, "corridor.")]
    for name in [*own, "corner", "h5netcdf", "snakemake.cli", "snakemake.workflow"]:
        if not name.endswith("__main__"):
            importlib.import_module(name)
    shipped_reading.remember()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        start_project(Path())
        gather(load_config(Path("config")).data)
    solver_for(json.dumps(model_as_data(load_model("combined"))))
    gc.freeze()
    gc.enable()


def _leave_out_what_nothing_opens():
    """Plots and the workbook's long sheets take a third of a lean run. The small run makes them."""
    from PIL import Image

    def save_blank(_, path, results=None):
        path.parent.mkdir(parents=True, exist_ok=True)
        Image.new("RGB", (80, 50), "white").save(path)

    plots = sys.modules["corridor.reporting.pages.diagnostics"].CALIBRATION_PLOTS
    plots |= dict.fromkeys(plots, plots["profiles"])
    sys.modules["corridor.reporting.plots.canvas"].Canvas.save = save_blank
    sys.modules["corridor.reporting.workbook"]._SHOWN = ("verdicts", "impact")


def _exit_code_of(client):
    import atexit
    import runpy
    import traceback
    from datetime import date

    for number, stream in enumerate(socket.recv_fds(client, 1, 3)[1]):
        os.dup2(stream, number)
    sys.argv, folder, environment = json.loads(client.makefile().readline())
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    if TODAY in environment:
        set_today(date.fromisoformat(environment[TODAY]))
    if os.path.exists("lean.yaml"):  # noqa: PTH110
        _leave_out_what_nothing_opens()
    code = 0
    try:
        runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
    except SystemExit as stop:
        code = stop.code or 0
    except BaseException:
        code = traceback.format_exc()
    if not isinstance(code, int):
        print(code, file=sys.stderr)
    atexit._run_exitfuncs()
    sys.stdout.flush()
    return code if isinstance(code, int) else 1


if __name__ == "__main__":
    {"ask": ask, "serve": serve}[sys.argv[1]](*sys.argv[2:])
