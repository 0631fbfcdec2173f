import json
import signal
import socket
import subprocess
import sys

import pytest

import faco as library
from faco.configuration.declaration import dashed
from faco.configuration.options import OPTIONS
from tests.support.processes import EXAMPLE, FACO, environment, faco


def run_json(*arguments, **keywords):
    return json.loads(faco("run", *arguments, "--json", **keywords).stdout)


def test_run_prints_what_the_library_finds():
    result = run_json(
        "ta001", "--preset", "ras", "--rho", 0.3, "--limits", "--seed", 4, "--iterations", 30, "--threads", 2
    )
    expected = library.solve(library.load("ta001"), library.preset("ras", rho=0.3, limits=True), seed=4, iterations=30)
    facts = {
        "problem": "fsp",
        "instance": "ta001",
        "size": 20,
        "iterations": 30,
        "solutions": 750,
        "best_known": 1278,
        "seed": 4,
    }
    assert result.items() >= (facts | {"cost": expected.cost, "solution": (expected.solution + 1).tolist()}).items()
    assert result["gap_percent"] == pytest.approx(100 * (expected.cost - 1278) / 1278)
    assert result["config"].items() >= {"preset": "ras", "rho": 0.3, "weight-elitist": 6}.items()
    assert result["seconds"] > 0


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_eval_reads_what_run_prints(tmp_path, flags):
    (tmp_path / "out").write_text(faco("run", "tai12a", "--local-search", "tabu", "--target", 224416, *flags).stdout)
    assert faco("eval", "tai12a", tmp_path / "out").stdout == "224416\n"


def test_eval_prints_the_value_alone(data):
    done = faco("eval", data / "qaplib/kra30a.dat", data / "qaplib/kra30a.sln")
    assert done.stdout == "88900\n"
    assert "inverse permutation" in done.stderr


def test_flags_outrank_the_file_and_the_instance_lies_beside_it(tmp_path):
    path = faco("generate", "fsp-random", "--size", 6, "--machines", 3, "--out", tmp_path / "a b").stdout.strip()
    assert path.endswith("fsp-random-6x3-1.fsp")
    text = 'instance = "fsp-random-6x3-1.fsp"\nseed = 0\niterations = 4\nrho = 0.3\nants = 2\n'
    text += "[[changes]]\nat = 3\nants = 10"
    (tmp_path / "a b/run.toml").write_text(text)
    plain = run_json("--config", tmp_path / "a b/run.toml")
    assert (plain["size"], plain["seed"], plain["solutions"], plain["config"]["rho"]) == (6, 0, 24, 0.3)
    other = run_json("tai12a", "--config", tmp_path / "a b/run.toml", "--rho", 0.5, "--solutions", 30)
    assert (other["size"], other["iterations"], other["config"]["rho"]) == (12, 5, 0.5)


def test_generate_overwrites_no_other_file(tmp_path):
    (tmp_path / "tsp-uniform-100-1.tsp").write_text("mine")
    assert "exists with other content" in faco("generate", "tsp-uniform", "--out", tmp_path, status=2).stderr
    assert (tmp_path / "tsp-uniform-100-1.tsp").read_text() == "mine"


def test_every_option_is_a_flag_and_help_loads_no_numba():
    text = faco("run", "--help").stdout
    assert all(f"--{dashed(name)} " in text for name in OPTIONS)
    check = "import sys, faco.cli.main; sys.exit(bool({'numpy', 'numba', 'panel'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run"], "Name an instance"),
        (["run", "nothing.tsp"], "neither a file nor a name"),
        (["run", "."], "Cannot read .: Is a directory"),
        (["run", "ta001", "--rho", "x"], "rho must be a number"),
        (["run", "ta001", "--preset", "mas"], "Did you mean mmas"),
        (["run", "ta001", "--problem", "vrp"], "problem must be one of tsp, qap, fsp, lop"),
        (["run", "ta001", "--config", "none.toml"], "Cannot read none.toml"),
        (["run", "--problem", "none.py:X"], "no file none.py"),
        (["run", "--problem", EXAMPLE[:-1]], "Did you mean Tardiness"),
        (["run", "--problem", EXAMPLE, "--parameter", "job=3"], "unexpected keyword argument 'job'"),
        (["app", "ta001", "--upgrade", "symmetric"], "does not work with representation = position"),
        (["bridge", "--ratio", "0.5"], "ratio must be a number from 1"),
        (["generate", "tsp-grid", "--size", "7"], "product of two numbers"),
        (["download", "berlin5"], "Did you mean berlin52"),
    ],
)
def test_a_mistake_gets_a_message_and_status_2(arguments, message):
    done = faco(*arguments, status=2)
    assert message in done.stderr
    assert done.stdout == ""


def test_an_option_without_effect_gets_a_warning():
    assert (
        "xi has no effect unless family is ant-colony-system"
        in faco("run", "ta001", "--xi", 0.2, "--iterations", 1).stderr
    )


def test_a_busy_port_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "Choose another --port" in faco("app", "--no-browser", "--port", taken.getsockname()[1], status=2).stderr


def test_list_and_bridge():
    lines = faco("list", "--problem", "fsp", "--offline").stdout.splitlines()
    assert (len(lines), lines[1].split()) == (121, ["ta001", "fsp", "20x5", "1278", "bundled"])
    shares = json.loads(faco("bridge", "--ratio", 2, "--runs", 400, "--json").stdout)["short_share"]
    assert len(shares) == 400
    assert 0.65 < sum(share > 0.5 for share in shares) / 400 < 0.85


def test_the_worked_example_runs_and_is_short():
    result = run_json("--problem", EXAMPLE, "--parameter", "jobs=12", "--iterations", 20)
    assert (result["size"], result["config"]["first-decision"]) == (12, "in-order")
    with open(EXAMPLE.rpartition(":")[0]) as file:
        assert len(file.readlines()) < 40


OWN = """
import pathlib, sys

class Own:
    def __init__(self, size):
        self.size = size

    @classmethod
    def read(cls, path):
        return cls(int(pathlib.Path(path).read_text()))

    def objective(self, solution):
        return 1 + solution[0]

    def close(self):
        print("closed", file=sys.stderr)

def schedule(moment):
    if moment.iteration == 2:
        print("under way", file=sys.stderr, flush=True)
    return "bs"
"""


def test_own_reader_schedule_and_clean_up_and_ctrl_c_keeps_the_result(tmp_path):
    (tmp_path / "own.py").write_text(OWN)
    (tmp_path / "five").write_text("5")
    line = [FACO, "run", "five", "--problem", "own.py:Own", "--schedule", "own.py:schedule", "--time", "200", "--json"]
    with subprocess.Popen(line, cwd=tmp_path, env=environment(), text=True, stdout=-1, stderr=-1) as process:
        assert "under way\n" in process.stderr
        process.send_signal(signal.SIGINT)
        output, errors = process.communicate()
    assert (process.returncode, errors) == (130, "closed\n")
    assert json.loads(output).items() >= {"size": 5, "cost": 1, "stopped_by": "interrupt"}.items()


def test_a_configuration_file_runs_no_code(tmp_path):
    (tmp_path / "own.py").write_text("open('ran', 'w')")
    (tmp_path / "run.toml").write_text('problem = "own.py:Own"')
    assert "never runs code" in faco("run", "--config", "run.toml", cwd=tmp_path, status=2).stderr
    assert not (tmp_path / "ran").exists()
