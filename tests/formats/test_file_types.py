"""Files that are no plain text, each written by the library that people use for it."""

import bz2
import gzip
import io
import json
import lzma
import pickle
import zipfile

import numpy as np
import pandas as pd
import pytest
import scipy.io

import faco
from faco.configuration.read_options import ReadOptions
from faco.formats.instances import read_instance
from faco.formats.stored_instance import arrays_of
from faco.limits import CLASSROOM, MEGABYTE, limits, set_limits

NAMES = ["Oslo", "Riga", "Bern", "Rome"]
PLACES = [[59.91, 10.75], [56.95, 24.11], [46.95, 7.45], [41.9, 12.5]]
ROADS = [[0, 2.5, 7, 4], [2.5, 0, 3, 9], [7, 3, 0, 1.25], [4, 9, 1.25, 0]]
FLOWS = [[0, 1, 5, 2], [3, 0, 0, 8], [2, 6, 0, 1], [0, 4, 7, 0]]
FRAME = pd.DataFrame({"name": NAMES, "lat": [p[0] for p in PLACES], "lon": [p[1] for p in PLACES]})


def written(write, *arguments, **keywords):
    write(file := io.BytesIO(), *arguments, **keywords)
    return file.getvalue()


def geojson():
    features = [
        {"type": "Feature", "properties": {"name": name}, "geometry": {"type": "Point", "coordinates": place[::-1]}}
        for name, place in zip(NAMES, PLACES, strict=True)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def gpx(tag="wpt", around="{}"):
    points = "".join(f'<{tag} lat="{a}" lon="{o}"><name>{name}</name></{tag}>' for name, a, o in FRAME.values)
    return f'<?xml version="1.0"?><gpx xmlns="http://www.topografix.com/GPX/1/1">{around.format(points)}</gpx>'


def tsplib_xml():
    vertices = (
        "".join(f'<edge cost="{cost:e}">{j}</edge>' for j, cost in enumerate(row) if j != i)
        for i, row in enumerate(ROADS)
    )
    graph = "".join(f"<vertex>{edges}</vertex>" for edges in vertices)
    return f"<travellingSalesmanProblemInstance><graph>{graph}</graph></travellingSalesmanProblemInstance>"


FILES = {
    **{f"{way}.json": (FRAME.to_json(orient=way), [PLACES], NAMES) for way in ("records", "columns", "split", "index")},
    "lines.json": (FRAME.to_json(orient="records", lines=True), [PLACES], NAMES),
    "matrix.json": (json.dumps(ROADS), [ROADS], None),
    "beside.json": (json.dumps({"cities": NAMES, "distances": ROADS}), [ROADS], NAMES),
    "a.geojson": (geojson(), [PLACES], NAMES),
    "waypoints.gpx": (gpx(), [PLACES], NAMES),
    "track.gpx": (gpx("trkpt", "<trk><trkseg>{}</trkseg></trk>"), [PLACES], NAMES),
    "a.xml": (tsplib_xml(), [ROADS], None),
    "a.npy": (written(np.save, ROADS), [ROADS], None),
    "a.npz": (written(np.savez_compressed, distance=ROADS, flow=FLOWS), [ROADS, FLOWS], None),
    "a.mat": (written(scipy.io.savemat, {"D": ROADS}, do_compression=True), [ROADS], None),
    "a.xlsx": (written(FRAME.to_excel), [PLACES], NAMES),
    "a.csv": (FRAME.to_csv(), [PLACES], NAMES),
}


def content_of(name):
    return FILES[name][0].encode() if isinstance(FILES[name][0], str) else FILES[name][0]


@pytest.fixture
def classroom():
    usual = limits()
    set_limits(CLASSROOM)
    yield
    set_limits(usual)


@pytest.mark.parametrize("is_packed", [False, True])
@pytest.mark.parametrize("name", FILES)
def test_each_type_gives_its_numbers_and_names_without_a_note(name, is_packed):
    content, (_, arrays, names) = content_of(name), FILES[name]
    problem = read_instance(gzip.compress(content), f"{name}.gz") if is_packed else read_instance(content, name)
    assert [array.tolist() for array in arrays_of(problem).values()] == arrays
    assert (problem.labels, problem.name, problem.notes) == (names, name.partition(".")[0], [])
    assert (getattr(problem, "formula", None) == "GREAT_CIRCLE") == (arrays == [PLACES])


@pytest.mark.parametrize("name", [name for name in FILES if name not in ("lines.json", "a.csv")])
def test_a_file_that_is_cut_short_is_refused(name):
    content = content_of(name)
    with pytest.raises(faco.FacoError, match=f"^{name}"):
        read_instance(content[: len(content) * 9 // 10], name)


def zipped():
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("a.csv", "1,2\n3,4")
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (pickle.dumps(ROADS), "is a Python pickle"),
        (written(np.save, np.array([{}, []], dtype=object)), "holds Python objects"),
        (written(np.savez, a=np.array([{}, []], dtype=object)), "holds Python objects"),
        (bz2.compress(b"1,2"), "is a bzip2 file"),
        (lzma.compress(b"1,2"), "is an xz file"),
        (zipped(), "is a zip file"),
        (b"MATLAB 7.3 MAT-file", "Save it with the option -v7"),
        (b"PAR1\x15\x04", "is a Parquet file"),
        (b"%PDF-1.7", "is a PDF file"),
        (b"<?xml version='1.0'?><kml></kml>", "this is KML"),
        (b'<!DOCTYPE gpx [<!ENTITY a "b">]><gpx>&a;</gpx>', "defines entities"),
        (b"[" * 100_000 + b"]" * 100_000, "nested too deeply"),
        (b'{"settings": {"ants": 5}}', "holds no table"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_types_are_refused_by_name(content, message):
    with pytest.raises(faco.FacoError, match=f"^mine.*{message}"):
        read_instance(content, "mine")


@pytest.mark.parametrize("packing", ["gzip", "npz", "mat"])
def test_what_unpacks_beyond_the_limit_is_refused(classroom, packing):
    zeros = np.zeros((1000, CLASSROOM.unpacked_bytes // 8000 + 1))
    content = {
        "gzip": lambda: gzip.compress(zeros.tobytes(), 1),
        "npz": lambda: written(np.savez_compressed, zeros),
        "mat": lambda: written(scipy.io.savemat, {"zeros": zeros}, do_compression=True),
    }[packing]()
    with pytest.raises(faco.FacoError, match=f"larger than the limit of {CLASSROOM.unpacked_bytes // MEGABYTE} MB"):
        read_instance(content, "mine")


CODE_PAGES = {
    "cp1251": ["Москва", "Казань", "Самара", "Новгород"],
    "koi8-r": ["Москва", "Казань", "Самара", "Новгород"],
    "gbk": ["北京", "上海", "广州", "哈尔滨"],
    "big5": ["臺北", "高雄", "臺中", "花蓮"],
    "shift-jis": ["東京", "大阪", "さいたま", "名古屋"],
    "euc-kr": ["서울", "부산", "대구", "인천"],
    "cp1253": ["Αθήνα", "Πάτρα", "Λάρισα", "Θεσσαλονίκη"],
    "cp1250": ["Wrocław", "Łódź", "Gdańsk", "Białystok"],
    "cp1252": ["Zürich", "Besançon", "Málaga", "Tromsø"],
}


@pytest.mark.parametrize("code_page", CODE_PAGES)
def test_a_code_page_is_detected_and_noted_or_else_obeyed(code_page):
    names = CODE_PAGES[code_page]
    content = FRAME.assign(name=names).to_csv(index=False).encode(code_page)
    guessed, told = (read_instance(content, "a.csv", options=ReadOptions(encoding=e)) for e in (None, code_page))
    assert (guessed.labels, told.labels, told.notes) == (names, names, [])
    (note,) = guessed.notes
    assert names[0] in note
    assert "--encoding" in note
