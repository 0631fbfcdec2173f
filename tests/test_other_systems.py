"""What Windows and macOS do differently, simulated as far as it can be on any system."""

import json
import re
import subprocess
import sys
import tomllib
from pathlib import Path
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement

import faco as library
from faco import storage
from faco.catalogue.entries import catalogue
from faco.configuration import text_codec
from faco.formats.text import read_bytes
from tests.support.processes import FACO, ROOT, environment, faco
from tests.support.release import commands

WINDOWS = SimpleNamespace(platform="win32")


def output(encoding, *arguments, status=0):
    line = [FACO, *map(str, arguments)]
    done = subprocess.run(line, capture_output=True, env=environment(PYTHONIOENCODING=encoding))
    assert done.returncode == status, done.stderr
    return (done.stderr if status else done.stdout).decode(encoding)


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "cp932"])
def test_a_result_survives_any_code_page_and_can_be_read_back(encoding, tmp_path):
    text = output(encoding, "run", "europe50", "--iterations", 2)
    names = re.sub(r"\\(u\w{4}|x\w\w)", lambda found: chr(int(found[1][1:], 16)), text).partition("names")[2]
    assert sorted(names.strip().split(", ")) == sorted(library.load("europe50").labels)
    (tmp_path / "best.txt").write_bytes(text.encode(encoding))
    assert faco("eval", "europe50", tmp_path / "best.txt").stdout.strip() in text


@pytest.mark.parametrize("command", commands())
def test_help_is_plain_in_a_western_code_page(command):
    text = output("cp1252", *command.split()[1:], "--help")
    assert "Usage:" in text
    assert re.findall(r"\\[ux]\w+", text) == []
    assert command != "faco run" or "tau" in text


def test_a_greek_name_in_a_message_is_not_taken_for_symbols():
    assert r"\u03a1\u03cc\u03b4\u03bf\u03c2" in output("cp1252", "run", "europe50", "--start", "Ρόδος", status=2)


def test_no_text_file_is_read_or_written_in_the_systems_code_page(tmp_path):
    strict = {"PYTHONWARNDEFAULTENCODING": "1", "PYTHONWARNINGS": "always::EncodingWarning"}
    done = faco("batch", "europe50", "--seeds", 2, "--iterations", 2, "--workers", 1, "--out", tmp_path, **strict)
    assert re.findall(rf"{re.escape(str(ROOT))}.(?:faco|app).*EncodingWarning", done.stderr) == []


def test_a_worker_lives_as_long_as_its_owner_whoever_its_parent_is():
    """In a virtual environment on Windows, a launcher stands between the two."""
    script = "import sys; from faco.background_process import serve_in_background as serve; serve(int(sys.argv[1]), 5)"
    script += "; import time; time.sleep(1); print('alive', flush=True); time.sleep(600)"
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as owner:
        worker = subprocess.Popen([sys.executable, "-c", script, str(owner.pid)], stdout=subprocess.PIPE, text=True)
        assert worker.stdout.readline() == "alive\n"
        owner.kill()
        assert worker.wait(120) == 1


@pytest.fixture
def locked(monkeypatch):
    """Makes a method of Path fail so many times, as it does on Windows while another program has the file."""
    monkeypatch.setattr(storage, "sys", WINDOWS)
    monkeypatch.setattr(storage, "_SECONDS_BETWEEN_ATTEMPTS", 0)

    def lock(method, times):
        works, refusals = getattr(Path, method), iter(range(times))

        def refuse(*arguments, **keywords):
            if next(refusals, None) is not None:
                raise PermissionError(13, "Access is denied")
            return works(*arguments, **keywords)

        monkeypatch.setattr(Path, method, refuse)

    return lock


def test_a_file_that_is_open_for_a_moment_is_still_replaced_and_read(locked, tmp_path):
    locked("replace", 5)
    storage.write_atomically(tmp_path / "race.json", b"new")
    locked("open", 5)
    assert read_bytes(tmp_path / "race.json") == b"new"


def test_a_file_that_stays_open_is_named_and_left_whole(locked, tmp_path):
    (tmp_path / "results.csv").write_bytes(b"old")
    locked("replace", 1000)
    with pytest.raises(library.FacoError, match=r"results\.csv: Access is denied\. If another program has it open"):
        storage.write_atomically(tmp_path / "results.csv", b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


@pytest.mark.parametrize("word", ["C:\\My maps\\a.tsp", "my folder\\", 'say "hi" \\"', "name='a b'", ""])
def test_exported_commands_are_quoted_as_windows_reads_them(word, monkeypatch):
    monkeypatch.setattr(text_codec, "sys", WINDOWS)
    assert text_codec.command_line(["faco", word]) == subprocess.list2cmdline(["faco", word])
    assert text_codec.command_line(["C:\\a.tsp", "R&D.tsp", "5:a=1,b=2"]) == 'C:\\a.tsp "R&D.tsp" "5:a=1,b=2"'


def test_the_systems_own_files_in_a_folder_are_no_instances(tmp_path):
    (maps := tmp_path / "maps").mkdir()
    (maps / "map.tsp").write_bytes((ROOT / "instances/tsp/circle24.tsp").read_bytes().replace(b"\n", b"\r\n"))
    for name in (".DS_Store", "Thumbs.db", "desktop.ini", "~$map.xlsx"):
        (maps / name).write_bytes(b"\0\1")
    faco("batch", maps, "--seeds", 1, "--iterations", 1, "--workers", 1, "--out", tmp_path / "out")
    assert len(json.loads((tmp_path / "out/experiment.json").read_bytes())["instances"]) == 1


def test_file_names_are_valid_and_distinct_on_every_system():
    downloads = [entry.file_name for entry in catalogue().values() if entry.source]
    shipped = [str(path) for folder in ("faco", "app", "instances") for path in (ROOT / folder).rglob("*")]
    names = [*downloads, *(Path(path).name for path in shipped)]
    assert [name for name in names if re.search(r'[<>:"|?*]|[. ]$|^(con|prn|aux|nul|com\d)(\.|$)', name, re.I)] == []
    assert len({name.lower() for name in (*downloads, *shipped)}) == len(downloads) + len(shipped)


@pytest.mark.parametrize(("machine", "newest"), [("x86_64", "0.62.1"), ("arm64", "0.68.1")])
def test_a_mac_gets_a_numba_that_has_wheels_for_it(machine, newest):
    wanted = map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"])
    mac = {"sys_platform": "darwin", "platform_machine": machine}
    rules = [one.specifier for one in wanted if one.name == "numba" and (not one.marker or one.marker.evaluate(mac))]
    assert (
        max(version for version in ("0.62.1", "0.63.0", "0.68.1") if all(version in rule for rule in rules)) == newest
    )
