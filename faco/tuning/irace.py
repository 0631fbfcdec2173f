"""A folder that irace 3.5 and 4 run as it is. It uses conditions alone, since they disagree on all else."""

import json
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from faco.configuration.compatibility import spelled
from faco.configuration.config import Config
from faco.configuration.declaration import dashed
from faco.configuration.own_functions import functions_in
from faco.configuration.text_codec import value_as_flag, why_no_command
from faco.errors import FacoError
from faco.experiments.packed_instance import PackedInstance, pack
from faco.formats.run_file import RunSpec, write_run_file
from faco.problem import TrustedProblem
from faco.storage import write_atomically
from faco.tuning.parameters import Parameter, Span
from faco.tuning.space import Space
from faco.tuning.tuner import TuningTask

RUNNER = "target-runner"

_RUNNER = """#!/bin/sh
# irace calls: target-runner configID instanceID seed instance switches...
cd "$(dirname "$0")" || exit 1
seed=$3 instance=$4
shift 4
case "$instance" in
{cases}
  *) echo "unknown instance: $instance" >&2; exit 1 ;;
esac
faco=${{FACO:-{faco}}}
[ -x "$faco" ] || faco=faco
exec "$faco" run --config fixed.toml --seed "$seed" --cost-to-minimise "$@"
"""


def irace_files(task: TuningTask, names_this_faco: bool = True) -> dict[str, bytes]:
    """The runner falls back on the faco that is on the PATH."""
    space = task.checked_space()
    packed_instances = pack([*task.training, *task.test])
    by_digest = {packed.instance.fingerprint: packed for packed in packed_instances}

    def listed(problems: Sequence[TrustedProblem]) -> str:
        return "".join(f"{_token(by_digest[packed.instance.fingerprint])}\n" for packed in pack(problems))

    scenario = {
        "parameterFile": "parameters.txt",
        "targetRunner": f"./{RUNNER}",
        "configurationsFile": "configurations.txt",
        "trainInstancesDir": "",
        "trainInstancesFile": "train-instances.txt",
        **({"testInstancesDir": "", "testInstancesFile": "test-instances.txt"} if task.test else {}),
        "maxExperiments": max(task.experiments, least_for_irace(space)),
        "seed": task.seed,
    }
    faco = str(Path(sys.executable).with_name("faco")) if names_this_faco else ""
    texts = {
        "scenario.txt": "".join(f"{key} = {json.dumps(value)}\n" for key, value in scenario.items()),
        "parameters.txt": "".join(_parameter_line(parameter, space.parameters) for parameter in space.parameters),
        "configurations.txt": _start_table(space),
        "train-instances.txt": listed(task.training),
        **({"test-instances.txt": listed(task.test)} if task.test else {}),
        "fixed.toml": write_run_file(RunSpec(space.config({}), budget=task.fair_budget), {}),
        RUNNER: _runner(packed_instances, task.start, faco),
    }
    instances = {f"instances/{one.instance.file}": one.content for one in packed_instances if not one.is_code}
    return {name: text.encode() for name, text in texts.items()} | instances


def write_irace_folder(task: TuningTask, folder: Path) -> None:
    files = irace_files(task)
    for name, content in files.items():
        if (folder / name).is_file() and (folder / name).read_bytes() != content and "/" not in name:
            raise FacoError(f"{folder} already has another {name}. Choose another folder.")
    for name, content in files.items():
        write_atomically(folder / name, content)
    (folder / RUNNER).chmod(0o755)


def least_for_irace(space: Space) -> int:
    """irace refuses a budget that is too small for its rounds. From six rounds on, it plans one more instance."""
    varied = sum(isinstance(parameter.domain, Span) or len(parameter.domain) > 1 for parameter in space.parameters)
    rounds = 1 + max(varied, 1).bit_length()
    return (rounds + 1) * rounds * (5 + rounds + (rounds > 5))


def _token(packed: PackedInstance) -> str:
    """irace passes it through a shell, so it is no path: the folder's name may hold spaces."""
    return packed.instance.file.rpartition(".")[0]


def _runner(packed_instances: Sequence[PackedInstance], start: Config, faco: str) -> str:
    functions = Config(options=dict(functions_in(start)))
    if reason := why_no_command(functions):
        raise FacoError(f"irace starts a new process for each run. {reason}")
    flags = [word for name, value in functions.options.items() for word in (f"--{name}", value_as_flag(value))]
    cases = []
    for packed in packed_instances:
        words = packed.instance.arguments if packed.is_code else [f"instances/{packed.instance.file}"]
        if not words:
            raise FacoError("irace starts a new process for each run, so give your problem as --problem FILE.py:Class.")
        cases.append(f'  {_token(packed)}) set -- {shlex.join([*words, *flags])} "$@" ;;')
    return _RUNNER.format(cases="\n".join(cases), faco=shlex.quote(faco))


def _parameter_line(parameter: Parameter, parameters: Sequence[Parameter]) -> str:
    if isinstance(span := parameter.domain, Span):
        kind, domain = ("i" if span.is_whole else "r") + ",log" * span.is_log, f"{span.low:.10g}, {span.high:.10g}"
    else:
        kind, domain = "c", ", ".join(map(_quoted, span))
    condition = f" | {_condition(parameter, parameters)}" if parameter.parents else ""
    return f'{parameter.name} "--{dashed(parameter.option)} " {kind} ({domain}){condition}\n'


def _condition(parameter: Parameter, parameters: Sequence[Parameter]) -> str:
    def holds(option: str, values: Sequence[Any]) -> str:
        tests = [f"{p.name} %in% c({', '.join(map(_quoted, values))})" for p in parameters if p.option == option]
        return tests[0] if len(tests) == 1 else f"({' | '.join(tests)})"

    lasts: dict[tuple[Any, ...], list[Any]] = {}
    for *first, last in parameter.cases:
        lasts.setdefault(tuple(first), []).append(last)
    clauses = (
        " & ".join(map(holds, parameter.parents, [*([value] for value in first), last]))
        for first, last in lasts.items()
    )
    return " | ".join(f"({clause})" for clause in clauses)


def _start_table(space: Space) -> str:
    values = space.start_values
    cells = [
        "NA"
        if not p.is_active(values)
        else spelled(values[p.option])
        if isinstance(p.domain, Span)
        else _quoted(values[p.option])
        for p in space.parameters
    ]
    return f"{' '.join(p.name for p in space.parameters)}\n{' '.join(cells)}\n"


def _quoted(value: Any) -> str:
    """R would read true and false in a table as logical values."""
    text = ("on" if value else "off") if isinstance(value, bool) else str(value)
    if not text.replace("-", "").replace("_", "").isalnum():
        raise FacoError(f"irace cannot pass {text!r} through its shell. Use letters, digits and dashes in that name.")
    return f'"{text}"'
