"""Whatever a lesson says will happen does, with its own seed and with most others."""

from dataclasses import replace

import numpy as np
import pytest

import faco
from faco.experiments.parameter_map import ParameterMap
from faco_app.core.lesson_file import all_lessons, read_lesson
from tests.support.inline_workers import InlineWorkers
from tests.support.problems import run

LESSONS = all_lessons()


def colonies(set_up, iterations, seed):
    return [run(faco.load(one.instance), one.config, iterations, seed=seed or one.seed or 1) for one in set_up.runs]


def gaps(runs, at=-1):
    return [colony.trace["gap_percent"][at] for colony in runs]


def distances(runs):
    return [colony.trace["distance"][-20:].mean() for colony in runs]


def shares(set_up, seed):
    return set_up.model.short_shares(seed=seed or set_up.seed)


def one_iteration(seed, set_up):
    [colony] = colonies(set_up, 20, seed)
    shortest = np.array(colony.problem.best_known_solution)
    strongest = np.argsort(-np.triu(colony.pheromone), axis=None)[:7]
    roads = np.sort([shortest, np.roll(shortest, 1)], axis=0)
    yield colony.best.cost == pytest.approx(colony.problem.best_known)
    yield len({*strongest} & {*np.ravel_multi_index(roads, (7, 7))}) >= (5 if seed else 7)


def equal_bridges(seed, equal, weak):
    many = shares(equal, seed)
    yield abs(many[0] - 0.5) > 0.3
    yield 0.68 < (abs(many - 0.5) > 0.3).mean() < 0.8
    yield 0.45 < (many > 0.5).mean() < 0.55
    yield (equal.model.equations()["nest_probability"] == 0.5).all()
    yield (abs(shares(weak, seed) - 0.5) < 0.1).mean() > 0.7


def the_short_bridge(seed, both_ways, one_way):
    lead = both_ways.model.equations().eval("nest_short - nest_long")
    yield (lead[:21] == 0).all() and (lead[21:] > 0).all()
    yield 0.7 < (shares(both_ways, seed) > 0.5).mean() < 0.8
    yield 0.45 < (shares(one_way, seed) > 0.5).mean() < 0.55


def the_late_shortcut(seed, lasting, fading):
    yield shares(lasting, seed)[0] < 0.05
    yield 0.35 < shares(fading, seed)[0] < 0.65
    yield 0.4 < shares(fading, seed).mean() <= 0.5
    yield 20 < fading.model.run(seed=seed or fading.seed)["nest_long"][150:250].mean() < 30


def loops(seed, real, dearest):
    skills = ["memory", "loop_erasure", "marking_on_return", "quality_deposit"]
    models = [replace(real.model, **dict.fromkeys(skills[:count], True)) for count in range(5)]
    ends = [model.run(seed=seed or real.seed)[-20:].mean() for model in models]
    yield ends[0]["lost"] > 0.95
    yield ends[0]["lost"] > ends[1]["lost"] > ends[2]["lost"] > ends[3]["lost"]
    yield ends[3]["lost"] < 0.02
    yield ends[4]["on_best_path"] > 0.9
    yield dearest.model.run(seed=seed or dearest.seed)["on_best_path"].iloc[-1] > 0.5


def alpha_against_beta(seed, set_up):
    by_distances, by_trails, both = gaps(colonies(set_up, 200, seed))
    yield both < 10
    yield 40 < by_distances < by_trails


def stagnation(seed, set_up):
    runs = colonies(set_up, 300, seed)
    yield distances(runs)[0] > 10
    yield max(distances(runs)[1:]) < 5
    yield min(distances(runs)[1:]) < 0.1
    yield min(gaps(runs)[1:]) > 1e-6


def bounds_and_restarts(seed, set_up):
    *steady, restarting = colonies(set_up, 400, seed)
    yield distances(steady)[0] < 1
    yield 2 < distances(steady)[1] < 10
    restarts = [event.iteration for event in restarting.trace.events if event.kind == "restart"]
    yield restarts and restarting.trace["distance"][restarts[0]] > 30


def the_local_update(seed, set_up, stepped):
    runs = colonies(set_up, 200, seed)
    yield np.argmin(gaps(runs)) == 1
    yield distances(runs) == sorted(distances(runs))
    [spec] = stepped.runs
    one = faco.Run(faco.load(spec.instance), spec.config, seed=seed or 1)
    one.go_to(spec.budget.iterations)
    changes = {one.step_phase(): one.layer("change") for _ in range(3)}
    yield changes["construct"].min() < -1e6 * changes["construct"].max()
    yield not changes["evaporate"].any()


def what_a_trail_means(seed, shop, tour):
    successor, position, summation = gaps(colonies(shop, 300, seed))
    yield position < successor
    yield summation < position
    yield np.argmin(gaps(colonies(tour, 300, seed))) == 0


def local_search(seed, set_up):
    runs = colonies(set_up, 100, seed)
    (trails, search, both), first = gaps(runs), gaps(runs, at=0)
    yield both < 1
    yield 1.5 < search < trails
    yield max(first[1:]) < 10
    yield first[0] > 50


def check_your_arithmetic(seed, five, fifty):
    [small], [large] = five.runs, fifty.runs
    typed = faco.Run(small.instance, small.config, seed=small.seed)
    typed.set_trails(1, rows=[0]), typed.set_trails(4, cells=[(0, 2)])
    decision = typed.step_decision()
    yield decision.row == 0 and decision.probability.round(2).tolist() == [0.44, 0.44, 0.07, 0.05]
    wiped = faco.Run(large.instance, large.config, seed=seed or 1)
    wiped.go_to(large.budget.iterations)
    wiped.set_trails(
        wiped.trace["tau_min"][-1], cells=np.column_stack([wiped.best.solution, np.roll(wiped.best.solution, 1)])
    )
    wiped.go_to(wiped.iteration + 100)
    before, after, later = wiped.trace["mean"][[large.budget.iterations - 1, large.budget.iterations, -1]]
    yield after > 1.5 * before and later < 1.15 * before


def the_map(seed, set_up):
    spec = set_up.map
    few = {"beta": [0, 2], "alpha": [0, 0.5, 1, 5]} if seed else spec.sweep
    seeds = range(seed, seed + 1) if seed else range(1, spec.seeds + 1)
    found = ParameterMap(faco.load(spec.run.instance), spec.run.config, few, seeds, spec.run.budget)
    found.fill(InlineWorkers(), lambda done: None)
    ends = found.to_frame().query("moment == 300")
    medians = ends.groupby(["alpha", "beta"])["gap_percent"].median()
    yield medians.idxmin()[0] == 1
    yield set(ends.query("alpha == 0")["behaviour"]) == {"not learning"}
    yield (ends.query("alpha >= 2")["behaviour"] == "stagnant").mean() > 0.8
    yield set(ends.query("alpha == 1 and beta == 2")["behaviour"]) == {"learning"}
    yield medians[:, 0].min() > 50


@pytest.mark.parametrize("name", LESSONS)
@pytest.mark.lengthy
def test_what_a_lesson_says_happens(name):
    lesson, claims = LESSONS[name], globals()[name.replace("-", "_")]
    own, *others = ([bool(holds) for holds in claims(seed, *lesson.set_ups)] for seed in (None, *range(11, 18)))
    assert own == [True] * len(own)
    assert np.mean(others, axis=0).min() > 0.5
    assert (lesson.steps[0][0], lesson.steps[-1][0], len(lesson.steps) > 2) == ("Predict", "Why", True)
    assert lesson.steps[0][1].count('data-right="true"') == 1


def test_a_lecturers_folder_comes_first_and_its_text_stays_text(tmp_path):
    (tmp_path / "dot.svg").write_text("<svg/>")
    text = "# Week <1>\r\n\r\n## Go\r\n<script>x</script> [a](javascript:x) ![b](dot.svg)\r\n"
    text += '```toml\r\nButton = "<i>"\r\n```'
    (tmp_path / "1 My Week.MD").write_text(text, encoding="utf-16")
    mine, *bundled = all_lessons([tmp_path]).values()
    assert (mine.name, mine.title, bundled) == ("my-week", "Week <1>", list(LESSONS.values()))
    html = mine.steps[0][1]
    assert [part for part in ("<script", "href", "<i>") if part in html] == []
    assert 'src="data:image/svg+xml;base64,' in html


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("No title", "must begin with its title"),
        ("# T\n\n```toml\nrhoo = 1\n```", "line 3: there is no option 'rhoo'. Did you mean rho"),
        ("# T\n```toml\nrho = \n```", "line 2: this block is not valid TOML"),
        ('# T\n```toml\npage = "bridge"\nratioo = 2\n```', "Did you mean ratio"),
        ("# T\n```toml\n[[compare]]\n```", "two to four configurations"),
        ("# T\n```toml\nspeed = 7\n```", "speed must be one of"),
        ('# T\n```toml\nplots = ["map"]\n```', "plots must be a list of some of solution"),
        ('# T\n```toml\npage = "explore"\n```', "under a .sweep. heading"),
        ("# T\n```toml\n[sweep]\nrho = [2]\n```", "line 2: rho must be"),
        ('# T\n```toml\nshow = "x"\n[sweep]\nrho = [1]\n```', "show must be one of gap"),
        ("# T\n![a](../outside.png)", "in the lesson's folder"),
    ],
)
def test_a_bad_lesson_is_refused_by_file_and_line(text, message, tmp_path):
    (tmp_path / "outside.png").touch()
    (path := tmp_path / "lessons/bad.md").parent.mkdir()
    path.write_text(text)
    with pytest.raises(faco.FacoError, match=rf"^bad\.md.*{message}"):
        read_lesson(path)
