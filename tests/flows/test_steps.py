import subprocess
import sys

FLOW = """
import gc, pathlib, sys, weakref
import numpy as np
from flows.server import prefect_for_one_run
from tasks.home import Home
from tasks.running.step import start_task, step

with prefect_for_one_run(Home(pathlib.Path(sys.argv[1]))):
    from prefect import flow
    from prefect.context import TaskRunContext
    from prefect.task_runners import ThreadPoolTaskRunner

    def double(array):
        print(TaskRunContext.get().task.name)
        return 2 * array

    @flow
    def work():
        with ThreadPoolTaskRunner() as runner:
            given = np.ones(3)
            direct = step("direct")(double)(given)
            submitted = start_task("submitted", lambda array=direct: double(array), runner)()
            print(submitted.sum())
            held = [weakref.ref(array) for array in (given, direct, submitted)]
            del given, direct, submitted
            gc.collect()
            print(sum(reference() is not None for reference in held))

    work()
"""


def test_steps_are_prefect_tasks_whose_data_prefect_does_not_hold_on_to(tmp_path):
    result = subprocess.run([sys.executable, "-c", FLOW, tmp_path], capture_output=True, text=True, check=False)
    assert result.stdout.split() == ["direct", "submitted", "12.0", "0"], result.stderr
