"""Workers for tests of what is run rather than where. They start no process, and remember their jobs."""

from concurrent.futures import Future

from faco.experiments.workers import Workers


class InlineWorkers(Workers):
    def __init__(self):
        super().__init__()
        self.jobs = []

    def close(self):
        pass

    def _has_room(self, running):
        return not running

    def _submit(self, job, packed, work):
        self.jobs.append(job)
        future = Future()
        future.set_result(work(packed, job.packed()))
        return future

    def _collect(self, future):
        return future.result()


def use_inline_workers(monkeypatch):
    """Also leaves out the reports, which take longer to draw than these runs."""
    workers = InlineWorkers()
    monkeypatch.setattr("faco.studies.write_report", lambda *_: None)
    for module in ("faco.studies", "faco.experiments.workers"):
        monkeypatch.setattr(f"{module}.start_workers", lambda *_: workers)
    return workers
