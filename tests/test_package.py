"""The shape of the package: what it imports, how it caches, and what an install holds."""

import json
import re
import subprocess
import sys
import sysconfig
import urllib.request
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

import faco as library
from faco.jit import sources_behind
from tests.support.processes import ROOT, faco, serving

#: A package may import only from those before it.
LAYERS = [
    "configuration",
    "engine",
    "problems",
    "bridge",
    "formats",
    "catalogue",
    "debugger",
    "experiments",
    "tuning",
    "drawing",
    "cli",
]


def test_imports_point_one_way():
    for index, layer in enumerate(LAYERS):
        for path in (ROOT / "faco" / layer).rglob("*.py"):
            imported = set(re.findall(r"from faco\.(\w+)", path.read_text()))
            assert not imported & set(LAYERS[index + 1 :]), path


def test_the_apps_imports_point_one_way_too():
    pages = "colony|compare|experiments|explore|teaching"
    for folder, forbidden in (
        ("workarounds", f"widgets|serving|shell|{pages}"),
        ("core", f"widgets|serving|shell|{pages}"),
        ("teaching", "serving|shell|colony|compare|experiments|explore"),
        ("colony", "serving|shell|compare|experiments|explore|teaching"),
        ("compare", "serving|shell|experiments|explore|teaching"),
        ("experiments", "serving|shell|explore|teaching"),
        ("explore", "serving|shell|teaching"),
    ):
        paths = list((ROOT / "app/faco_app" / folder).rglob("*.py"))
        assert paths
        for path in paths:
            assert not re.search(rf"(?m)^from faco_app\.({forbidden})|from faco\.cli", path.read_text()), path
            assert "controller" not in path.name or not re.search("import panel|from panel", path.read_text()), path
    importers = {path.name for path in ROOT.glob("faco/**/*.py") if "from faco_app" in path.read_text()}
    assert importers == {"app.py", "notebook.py"}


def test_the_library_loads_no_plotting_package():
    check = "import sys; from faco import *; sys.exit(bool({'panel', 'bokeh', 'holoviews'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0
    assert all(hasattr(library, name) for name in library.__all__)


def test_a_kernels_cache_depends_on_its_callees_in_other_files():
    behind = {path.name for path in sources_behind(ROOT / "faco/engine/construction.py")}
    assert {"decision.py", "choice_weights.py", "randomness.py"} <= behind
    assert "colony.py" not in behind


def test_it_runs_where_no_cache_can_be_written(tmp_path):
    (tmp_path / "file").touch()
    done = faco("bridge", "--runs", 5, FACO_CACHE=str(tmp_path / "file/cache"))
    assert "Set FACO_CACHE to a writable folder" in done.stderr
    assert "short branch wins" in done.stdout


@pytest.mark.lengthy
def test_the_wheel_works_read_only_from_any_folder(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT], check=True, capture_output=True
    )
    [wheel] = tmp_path.glob("*.whl")
    top_level = {name.split("/")[0] for name in zipfile.ZipFile(wheel).namelist()}
    assert top_level == {"faco", "faco_app", f"faco-{library.__version__}.dist-info"}

    # A new environment that borrows the dependencies. Borrowed .pth files are not read, so the checkout stays out.
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "env"], check=True)
    install = [tmp_path / "env/bin/pip", "install", "--quiet", "--compile", "--no-deps", "--no-index", wheel]
    subprocess.run(install, check=True)
    [packages] = tmp_path.glob("env/lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    command, cache = tmp_path / "env/bin/faco", str(tmp_path / "cache")
    installed = sorted(packages.rglob("*"))
    for path in installed:
        path.chmod(path.stat().st_mode & ~0o222)

    def run(_):
        return faco("run", "europe50", "--iterations", 3, "--json", command=command, cwd=tmp_path, FACO_CACHE=cache)

    # Two processes compile into one cache at once, and a third then needs to compile nothing.
    with ThreadPoolExecutor(2) as pool:
        runs = [*pool.map(run, range(2)), run(2)]
    assert ["Compiling kernels" in done.stderr for done in runs] == [True, True, False]
    assert len({json.loads(done.stdout)["cost"] for done in runs}) == 1
    batch = ["batch", "europe50", "--preset", "mmas", "--seeds", 2, "--iterations", 3, "--workers", 1, "--out", "out"]
    faco(*batch, command=command, cwd=tmp_path, FACO_CACHE=cache)
    assert pd.read_csv(tmp_path / "out/results.csv")["cost"][0] == pytest.approx(json.loads(runs[0].stdout)["cost"])
    assert sorted(packages.rglob("*")) == installed
    with serving(command=(command, "app", "--no-browser"), cwd=tmp_path, FACO_CACHE=cache) as url:
        assert b"Pheromone matrix" in urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url).read()
