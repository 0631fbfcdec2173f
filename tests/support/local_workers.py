"""Workers without processes, which take seconds to start."""

from faco.experiments.jobs import run_job
from faco.experiments.workers import Stopped, Workers


class LocalWorkers(Workers):
    """They get their jobs packed, as real ones do, and remember them."""

    def __init__(self):
        super().__init__()
        self.outcomes = {}

    @property
    def jobs(self):
        return list(self.outcomes)

    def run(self, jobs, packed_instances):
        for job in jobs:
            if self.is_stopped():
                raise Stopped
            self.outcomes[job] = self.outcome(job, packed_instances[job.instance.fingerprint])
            yield job, self.outcomes[job]

    def outcome(self, job, packed):
        return run_job(packed, job.packed())

    def close(self):
        pass
