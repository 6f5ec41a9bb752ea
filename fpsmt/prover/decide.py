"""One task."""

from fpsmt.errors import InternalError
from fpsmt.prover.batch import run_tasks
from fpsmt.prover.local import OnProgress
from fpsmt.prover.result import Options, Result
from fpsmt.prover.tasks import Task


def decide(task: Task, options: Options, on_progress: OnProgress = None) -> Result:
    """The verdict on the task. Raises InternalError if two parts of fpsmt disagree."""
    ((_, result),) = run_tasks([task], options, on_progress=on_progress)
    if isinstance(result, InternalError):
        raise result
    return result
