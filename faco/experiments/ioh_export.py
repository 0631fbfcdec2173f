"""A batch's runs in the format of IOHprofiler, which IOHanalyzer and iohinspector read."""

import json
import re
from pathlib import Path
from typing import Any

from faco.configuration.text_codec import config_text
from faco.errors import FacoError
from faco.experiments.packed_instance import InstanceSummary
from faco.experiments.results import Results
from faco.experiments.stored_runs import Record
from faco.formats.archive import zipped
from faco.storage import write_atomically

#: Of IOHexperimenter, whose files these are like.
_VERSION = "0.3.15"


def ioh_files(results: Results) -> dict[str, bytes]:
    """By their paths. A configuration is an algorithm and an instance a function. Failed runs are left out."""
    records: dict[tuple[str, str], list[Record]] = {}
    for name, job, record in results.runs:
        if "cost" in record:
            records.setdefault((name, job.instance.name), []).append(record)
    if not records:
        raise FacoError("No run of this batch has a result yet, so there is nothing to export.")
    files = {}
    for place, (name, config) in enumerate(results.plan.configs.items(), 1):
        folder, algorithm = f"{place}_{_safe(name)}", {"name": name, "info": config_text(config)}
        for number, instance in enumerate(results.plan.instances, 1):
            if runs := records.get((name, instance.name)):
                stem = f"f{number}_{_safe(instance.name)}"
                data = f"data_{stem}/IOHprofiler_f{number}_DIM{instance.size}.dat"
                about = _description(algorithm, number, instance, data, runs)
                files[f"{folder}/IOHprofiler_{stem}.json"] = json.dumps(about).encode()
                files[f"{folder}/{data}"] = "".join(map(_block, runs)).encode()
    return files


def write_ioh(results: Results, out: Path) -> None:
    """As a zip file if `out` is named like one, and else as a folder."""
    files = ioh_files(results)
    if out.suffix.lower() == ".zip":
        write_atomically(out, zipped(files))
        return
    # The readers take every file that they find, so another's would be mixed in.
    present = (path.relative_to(out).as_posix() for path in out.rglob("*") if path.is_file())
    if foreign := next((name for name in present if name not in files), None):
        raise FacoError(f"{out} holds {foreign}, which is no part of this export. Choose an empty folder.")
    for name, content in files.items():
        write_atomically(out / name, content)


def _description(
    algorithm: dict[str, str], number: int, instance: InstanceSummary, data: str, runs: list[Record]
) -> dict[str, Any]:
    """Without experiment attributes, whose text iohinspector would evaluate as Python."""
    entries = [
        {"instance": 1, "evals": run["solutions"], "best": {"evals": found, "y": run["cost"], "x": run["solution"]}}
        for run in runs
        for found in [next(solutions for _, solutions, _, cost in run["progress"] if cost == run["cost"])]
    ]
    return {
        "version": _VERSION,
        "suite": "faco",
        "function_id": number,
        "function_name": instance.name,
        "maximization": instance.maximise,
        "algorithm": algorithm,
        "attributes": ["evaluations", "raw_y"],
        "scenarios": [{"dimension": instance.size, "path": data, "runs": entries}],
    }


def _block(run: Record) -> str:
    """iohinspector tells the runs apart by a row for evaluation 1, so the first iteration's best stands there too."""
    bests = {1: run["progress"][0][-1]} | {solutions: cost for _, solutions, _, cost in run["progress"]}
    return "evaluations raw_y\n" + "".join(f"{solutions} {cost!r}\n" for solutions, cost in bests.items())


def _safe(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9]+", "-", name).strip("-")[:40]
