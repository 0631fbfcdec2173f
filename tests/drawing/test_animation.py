"""Animations, read back as pixels and compared with a run of the same seed."""

import io

import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image, ImageSequence

import faco
from faco.cli.main import main
from faco.drawing.animation import PLOTS, AnimationStopped, animation_bytes, frame_iterations
from faco.drawing.figures.gif import gif_bytes
from faco.drawing.view_options import ViewOptions

CONFIG = faco.preset("mmas", rho=0.3)


def frames_of(content):
    return [
        np.array(frame.convert("RGB")).astype(int) for frame in ImageSequence.Iterator(Image.open(io.BytesIO(content)))
    ]


def frame_ends(pixels):
    """The rows and the columns of the first plot's frame."""
    is_line = (abs(pixels - (0x56, 0x61, 0x6B)) < 40).all(axis=2)
    lines = [np.flatnonzero(counts > 300) for counts in (is_line.sum(axis=1), is_line.sum(axis=0))]
    return [(found[0], found[found > found[0] + 10][0]) for found in lines]


def animate(*arguments):
    return CliRunner().invoke(main, ["animate", *map(str, arguments)])


def test_each_frame_shows_the_trails_of_its_iteration_and_the_last_one_stays():
    problem, view = faco.load("ta001"), ViewOptions(is_ordered=False)
    content = animation_bytes(problem, CONFIG, 5, 4, 16, plots=["matrix"], view=view, frames=3)
    run, trails, shades = faco.Colony(problem, CONFIG, seed=5), [], []
    for iteration, pixels in zip((4, 10, 16), frames_of(content), strict=True):
        while run.iteration < iteration:
            run.step()
        rows, columns = (np.linspace(*ends, 41)[1::2].astype(int) for ends in frame_ends(pixels))
        trails.append(run.pheromone.ravel().copy())
        shades.append(pixels[np.ix_(rows, columns)].sum(axis=2).ravel())
    likeness = abs(np.corrcoef(shades, trails)[:3, 3:])
    assert likeness.diagonal().min() > 0.98
    assert likeness[~np.eye(3, dtype=bool)].max() < 0.95

    gif = Image.open(io.BytesIO(content))
    assert gif.info["loop"] == 0
    *others, last = (frame.info["duration"] for frame in ImageSequence.Iterator(gif))
    assert last > 3 * max(others)


@pytest.mark.parametrize("plot", ["solution", "costs"])
def test_the_axes_stand_still_while_the_heading_and_the_data_change(plot):
    frames = frames_of(animation_bytes(faco.load("ta001"), CONFIG, 1, 0, 60, plots=[plot], frames=3))
    (top, bottom), (left, _) = frame_ends(frames[-1])
    for frame in frames[:-1]:
        has_changed = (frame != frames[-1]).any(axis=2)
        assert not has_changed[top:, : left - 1].any()
        assert not has_changed[bottom + 2 : bottom + 45].any()
        assert has_changed[top:bottom].any()
        assert has_changed[:60, :320].any()
    assert (frames[0] != frames[-1])[:60, 320:].any(), "the best cost"


@pytest.mark.parametrize(("first", "last", "frames"), [(0, 1, 60), (1, 100, 60), (7, 10**6, 9), (3, 62, 60)])
def test_frames_are_spread_evenly_from_the_first_iteration_to_the_last(first, last, frames):
    iterations = frame_iterations(first, last, frames)
    assert iterations == pytest.approx(np.linspace(first, last, min(frames, last - first + 1)), abs=0.5, rel=0)


def test_a_slow_fade_is_followed_closely_and_ends_in_pure_white():
    frames = [np.full((4, 4, 3), shade, np.uint8) for shade in range(200, 256)]
    for index, frame in enumerate(frames):
        frame[0, 0] = 100 * (index % 2)  # Pillow would join equal frames
    shown = frames_of(gif_bytes(frames, frames, [100] * len(frames)))
    assert abs(np.array(shown) - frames).max() <= 10
    assert (shown[-1][1:] == 255).all()


@pytest.mark.parametrize("stage", ["iteration 2 of 3", "frame 2 of 3"])
def test_it_stops_when_asked_to(stage):
    reports = []
    with pytest.raises(AnimationStopped):
        animation_bytes(
            faco.load("ta001"), CONFIG, 1, 1, 3, plots=["costs"], should_stop=lambda: stage in reports,
            report=lambda share, text: reports.append(text),
        )  # fmt: skip
    assert reports[-1] == stage


def test_the_command_takes_a_saved_run_with_its_configuration_seed_and_end(tmp_path):
    run = faco.Run(faco.load("circle24"), faco.preset("acs", beta=1), seed=9)
    run.go_to(6)
    run.save(tmp_path / "saved.faco")
    out = tmp_path / "slides" / "run.gif"
    done = animate(tmp_path / "saved.faco", "--out", out, "--from", 2, "--frames", 2, "--plots", "Trails, costs")
    assert "iterations 2 to 6 in 2 frames" in done.output
    assert out.read_bytes() == animation_bytes(run.problem, run.config, 9, 2, 6, plots=["trails", "costs"], frames=2)


def test_all_plots_fit_on_one_slide():
    last = frames_of(animation_bytes(faco.load("circle24"), CONFIG, 1, 0, 9, plots=list(PLOTS), frames=2))[-1]
    is_inked = (last < 200).any(axis=2)
    assert not is_inked[[0, -1]].any()
    assert not is_inked[:, [0, -1]].any()
    cells = [cell for row in np.array_split(is_inked[100:], 2) for cell in np.array_split(row, 3, axis=1)]
    assert all(cell[-150:].any() for cell in cells[: len(PLOTS)])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("circle24 --out run.gif --plots matirx", "no plot 'matirx'. Did you mean matrix? Choose among solution"),
        ("circle24 --out run.gif --plots costs,costs", "costs is named twice"),
        ("circle24 --out run.gif --plots ,", "needs a plot"),
        ("circle24 --out run.gif --from 9 --iterations 9", "must end after it begins"),
        ("circle24 --out run.gif --from -1", "first iteration must be a whole number"),
        ("circle24 --out run.gif --frames 1", "number of frames must be a whole number from 2 to 300"),
        ("circle24 --out run.mp4", "must end in .gif"),
        ("circle24 --out .", "is a folder"),
        ("circle24 --out places.gif/run.gif", "Cannot write places.gif"),
        ("places.gif --out ./places.gif", "would write over places.gif"),
        ("--problem places.gif.py:Own --out link.gif", "would write over link.gif"),
    ],
)
def test_the_command_refuses_bad_input_before_any_work(arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("faco.cli.run_flags.load_problem", lambda *_: pytest.fail("the work began"))
    for name in ("places.gif", "places.gif.py"):
        (tmp_path / name).write_text("x,y\n0,0\n0,1\n1,1\n")
    (tmp_path / "link.gif").hardlink_to(tmp_path / "places.gif.py")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    done = animate(*arguments.split())
    assert done.exit_code == 2
    assert message in done.output
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
