"""Rules, edits and starts in files, links, commands and batches. A stored name never runs code."""

import json
import shlex
from pathlib import Path
from urllib.parse import parse_qsl

import numpy as np
import pandas as pd
import pytest

import faco
from faco.experiments.results import Results
from faco.formats.item_matrix import read_item_matrix
from faco.formats.link import read_link
from tests.support import rules
from tests.support.problems import run
from tests.support.processes import faco as command

HERE = Path(__file__).parent
RULES = rules.__file__


def edited_run(**options):
    eta = np.arange(25.0).reshape(5, 5) / 7
    debugged = faco.Run(
        "example5", faco.preset("as", ants=2, heuristic=eta, first_solution=[4, 0, 2, 1, 3], estimate=30, **options)
    )
    debugged.set_pheromone(eta + eta.T)
    debugged.go_to(3)
    debugged.set_trails(1 / 3, cells=[(0, 1), (2, 4)]), debugged.set_trails(0, rows=[3]), debugged.change(rho=0.1)
    debugged.go_to(8)
    return debugged


def test_edits_and_starts_come_back_from_each_export(tmp_path):
    debugged = edited_run()
    (tmp_path / "run.toml").write_text(debugged.export("toml"))
    assert debugged.export("toml").startswith("format = 3")
    assert faco.load_config(tmp_path / "run.toml") == debugged.config
    assert debugged.export("link").startswith("?format=2&")
    assert read_link(parse_qsl(debugged.export("link")[1:])).config == debugged.config
    names = {}
    exec(debugged.export("python"), names)
    assert (names["run"].pheromone == debugged.pheromone).all()
    printed = json.loads(command(*shlex.split(debugged.export("command"))[1:], "--json").stdout)
    assert (len(printed["config"]["edits"]), printed["config"]["first-solution"]) == (3, "5,1,3,2,4")
    assert printed["solution"] == (debugged.best.solution + 1).tolist()

    debugged.go_to(3)
    debugged.save(tmp_path / "run.faco")
    opened = faco.Run.open(tmp_path / "run.faco")
    for iteration in (3, 8, 0):
        opened.go_to(iteration), debugged.go_to(iteration)
        assert (opened.pheromone.tolist(), opened.ghosts) == (debugged.pheromone.tolist(), [])


def test_a_link_of_format_2_opens_whole():
    query = "format=2&instance=example5&preset=as&estimate=30&first-solution=2,1,3,4,5&edit=4:1-2,3-5=0.25&edit=4:x2=0"
    config = faco.preset("as", estimate=30, first_solution=[1, 0, 2, 3, 4]).with_edit(4, 0.25, cells=[(0, 1), (2, 4)])
    assert read_link(parse_qsl(query)).config == config.with_edit(4, 0, columns=[1])


def test_a_run_without_them_is_still_stored_in_format_1():
    plain = faco.Run("example5", faco.preset("acs", rho=0.3))
    assert plain.export("toml").startswith("format = 1")
    assert plain.export("link").startswith("?format=1&")


def test_a_large_matrix_goes_into_a_file_but_not_into_a_link_or_a_command():
    debugged = faco.Run("europe50")
    debugged.set_pheromone(debugged.pheromone)
    for kind, advice in (("link", "Save the run"), ("command", "Export it as a file")):
        with pytest.raises(faco.FacoError, match=advice):
            debugged.export(kind)
    assert debugged.export("toml").count("\n") > 50


def test_the_sample_of_configuration_format_3_opens_whole():
    config = faco.load_config(HERE / "format-3.toml", update=rules.ant_system)
    trails, eta = np.ones((5, 5)) - np.eye(5), np.ones((5, 5)) - np.eye(5)
    trails[0, 2] = trails[2, 0] = 4
    eta[0, 4] = eta[4, 0] = 2
    expected = faco.preset(
        "thesis-as", local_search="none", branching_lambda=0.1, update=rules.ant_system, estimate=22,
        first_solution=[0, 2, 1, 3, 4], heuristic=eta,
    )  # fmt: skip
    expected = expected.with_edit(1, trails).with_edit(3, 0.5, cells=[(0, 1), (3, 4)])
    assert config == expected.with_edit(5, 0, rows=[1], columns=[2, 3])


def test_the_sample_of_saved_run_format_2_opens_whole_and_one_of_format_1_finds_its_ants():
    opened = faco.Run.open(HERE / "format-2.faco", update=rules.ant_system)
    config = faco.preset("as", ants=2, update=rules.ant_system).with_edit(3, 3, cells=[(0, 3)])
    again = run("example5", config, 4, seed=8)
    assert (opened.config, opened.iteration, opened.last_iteration) == (config, 4, 5)
    assert (opened.solutions.tolist(), opened.costs.tolist()) == (again.solutions.tolist(), again.costs.tolist())
    assert opened.trace["largest"].tolist() == again.trace["trail_largest"].tolist()
    old = faco.Run.open(HERE / "format-1.faco")
    assert old.costs.min() == old.iteration_best.cost


def test_a_saved_run_with_a_rules_memory_needs_the_rule_and_then_goes_on_bit_for_bit(tmp_path):
    config, indicators = faco.preset("mmas", update=rules.lottery, weights=rules.noisy_weights), {"calls": rules.calls}
    debugged = faco.Run("circle24", config, indicators=indicators)
    debugged.go_to(12), debugged.go_to(9)
    debugged.save(path := tmp_path / "run.faco")
    with pytest.raises(faco.FacoError, match=r"needs the weights function noisy_weights\(\)"):
        faco.Run.open(path, update=rules.lottery)
    with pytest.raises(faco.FacoError, match="not run with a function as restart"):
        faco.Run.open(path, restart=rules.sometimes)
    opened = faco.Run.open(path, update=rules.lottery, weights=rules.noisy_weights, indicators=indicators)
    assert (opened.iteration, opened.last_iteration) == (9, 12)
    opened.go_to(15), debugged.go_to(15)
    assert (opened.pheromone == debugged.pheromone).all()
    assert (opened.trace["calls"].tolist(), opened.ghosts) == (list(range(1, 16)), [])


@pytest.mark.parametrize(
    "text", ['update = "{}"', '[[changes]]\nat = 2\nrestart = "{}"', '[sweep]\nweights = ["built-in", "{}"]']
)
def test_a_file_that_names_a_function_does_not_run_it(text, tmp_path):
    (tmp_path / "code.py").write_text("open('ran', 'w')\ndef f(*arguments): return arguments[0]")
    (tmp_path / "named.toml").write_text(text.format(f"{tmp_path}/code.py:f"))
    done = command("batch", "example5", "--config", "named.toml", "--out", "out", cwd=tmp_path, status=2)
    assert "never runs code" in done.stderr
    assert not (tmp_path / "ran").exists()
    with pytest.raises(faco.FacoError, match="never runs code"):
        faco.Colony("example5", read_link([("update", f"{tmp_path}/code.py:f")]).config)


def test_rules_with_memory_and_randomness_give_the_same_costs_on_two_workers(tmp_path):
    def scaled(share):
        return lambda tau, it: rules.lottery(tau * share, it)

    own = faco.preset("mmas", ants=5, weights=rules.noisy_weights, restart=rules.sometimes)
    configs = {str(share): own.with_options(update=scaled(share)) for share in (0.5, 1)}
    details = {"out": tmp_path, "seeds": 3, "iterations": 30, "workers": 2, "indicators": {"calls": rules.calls}}
    rows = faco.batch(["uniform30", "ta001"], configs, **details)
    alone = [
        faco.solve(row.instance, configs[row.config], seed=row.seed, iterations=30).cost for row in rows.itertuples()
    ]
    assert (rows["cost"].tolist(), set(rows["calls"]), len(set(alone)) > 8) == (alone, {30}, True)
    assert Results.read(tmp_path).frame()["cost"].tolist() == alone
    assert faco.batch(["uniform30", "ta001"], configs, **details)["seconds"].equals(rows["seconds"])
    with pytest.raises(faco.FacoError, match="another experiment"):
        faco.batch(["uniform30", "ta001"], configs | {"1": own.with_options(update=scaled(0.9))}, **details)


def test_the_commands_take_rules_from_a_file(tmp_path):
    flags = ["--update", f"{RULES}:lottery", "--weights", f"{RULES}:noisy_weights", "--indicator", f"{RULES}:calls"]
    race = ["--only", "preset,ants", "--experiments", 30, "--iterations", 4, "--test-seeds", 2, "--workers", 1]
    command("tune", "circle24", *flags, *race, "--out", tmp_path)
    row = pd.read_csv(tmp_path / "test/results.csv").iloc[0]
    config = faco.load_config(tmp_path / "tuned.toml", update=rules.lottery, weights=rules.noisy_weights)
    assert (row["cost"], row["calls"]) == (faco.solve("circle24", config, iterations=4).cost, 4)
    assert "error" not in (tmp_path / "runs.jsonl").read_text()
    printed = json.loads(command(*shlex.split(row["command"])[1:], *flags[-2:], "--json").stdout)
    assert (printed["cost"], printed["indicators"], printed["config"]["update"]) == (
        row["cost"],
        {"calls": 4},
        "lottery",
    )


def test_a_command_reads_trails_a_heuristic_and_a_first_solution_from_files(tmp_path):
    debugged = faco.Run("europe50", faco.preset("as", ants=3))
    debugged.go_to(5)
    for name, kind in (("1 trails.csv", "matrix"), ("best.tour", "solution")):
        (tmp_path / name).write_text(debugged.export(kind), encoding="utf-8")
    flags = [
        "--edit",
        "2:1 trails.csv",
        "--heuristic",
        "1 trails.csv",
        "--first-solution",
        "best.tour",
        "--iterations",
        9,
    ]
    printed = json.loads(command("run", "europe50", *flags, "--json", cwd=tmp_path).stdout)
    config = faco.preset("mmas", heuristic=debugged.pheromone, first_solution=debugged.best).with_edit(
        2, debugged.pheromone
    )
    assert printed["cost"] == faco.solve("europe50", config, iterations=9).cost < debugged.best.cost


MATRIX = [[0, 1.5, 4, 1, 1], [1.5, 0, 2, 2, 2], [4, 2, 0, 3, 3], [1, 2, 3, 0, 5], [1, 2, 3, 5, 0]]


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(MATRIX),
        "\n".join(" ".join(map(str, row)) for row in MATRIX),
        "τ,A,B,C,D,E\nA,,1.5,4,1,1\nB,,,2,2,2\nC,,,,3,3\nD,,,,,5\nE,,,,,",
        ";a;b;c;d;e\na;-\nb;1,5;-\nc;4;2;-\nd;1;2;3;-\ne;1;2;3;5;-",
        "A B C D E\nA - 1.5 4 1 1\nB - - 2 2 2\nC - - - 3 3\nD - - - - 5\nE - - - - -",
        ",E,D,C,B,A\nB,2,2,2,0,1.5\nA,1,1,4,1.5,0\nC,3,3,0,2,4\nD,5,0,3,2,1\nE,0,5,3,2,1",
        ",0,1,2,3,4\n" + "\n".join(",".join(map(str, [index, *row])) for index, row in enumerate(MATRIX)),
    ],
)
def test_a_matrix_is_read_as_people_write_it(text):
    assert read_item_matrix(text.encode(), "m.txt", faco.load("example5"), True).tolist() == MATRIX


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2\n3 4", "2 rows and 2 columns, but this instance needs 5 × 5"),
        ("0 1 4 1 1\n0 2 2 2\n0 3 3\n0 5\n0", "spaces do not show which cell is empty"),
        ("A,B,C,D,F\n" + "1,1,1,1,1\n" * 5, "no item 'F'"),
        (",A,B,C,D,E\n" + "".join(f"{name},1,1,1,1,1\n" for name in [*"ABCDE", "Total"]), "called start, not 'Total'"),
        ("1,1,1,1,1\n" * 4 + "1,1,x,1,1", "line 5: 'x' is no number"),
        ("1,1,1,1,1\n" * 4 + "1,1,-2,1,1", "line 5: '-2' is no number of 0 or more"),
    ],
)
def test_a_matrix_that_does_not_fit_is_refused(text, message):
    with pytest.raises(faco.FacoError, match=message):
        read_item_matrix(text.encode(), "m.txt", faco.load("example5"), True)
