"""How long a file takes to read or to refuse, and whether that grows in proportion to the file."""

import json
import time

import numpy as np

from faco.errors import FacoError
from faco.formats.instances import read_instance
from tests.benchmarks.report import heading, row


def lines(count, pattern, header=""):
    numbers = np.random.default_rng(1).uniform(0, 80, (count, 3)).tolist()
    return header + "".join(pattern.format(index, *row) + "\n" for index, row in enumerate(numbers, 1))


def edges(count):
    size = int((2 * count) ** 0.5)
    return "".join(f"{i} {j} {500 + i * j % 977}\n" for i in range(size) for j in range(i))


FILES = {
    "`name,x,y` with a header": lambda n: lines(n, "town {0},{1:.4f},{2:.4f}", "name,x,y\n"),
    "`id x y` without one": lambda n: lines(n, "{0} {1:.4f} {2:.4f}"),
    "Decimal commas": lambda n: lines(n, "{0};{1:.4f};{2:.4f}", "nr;x;y\n").replace(".", ","),
    "Latitude and longitude in one cell": lambda n: lines(n, 'p{0},"{1:.4f}, {2:.4f}"', "name,place\n"),
    "An edge list": edges,
    "Jobs on three machines": lambda n: lines(n, "{0},{1:.0f},{2:.0f},{3:.0f}", "job,M1,M2,M3\n"),
    "JSON records": lambda n: json.dumps([{"name": f"t{i}", "x": i % 997, "y": i % 313} for i in range(n)]),
    "A bad cell in the last row": lambda n: lines(n, "t{0},{1:.4f},{2:.4f}", "name,x,y\n") + "last,?,1",
    "Sentences with numbers in them": lambda n: lines(n, "step {0}: loss was {1:.3f} after {2:.1f} s, which is fine"),
    "Lists nested six deep": lambda n: json.dumps([[[[[[i, i], [i, 1]]]]] for i in range(n)], indent=1),
    "Nested JSON, a record for each row": lambda n: json.dumps(
        {f"k{i}": {"a": {"b": [[i, {"c": [i]}]]}} for i in range(n)}, indent=1
    ),
}


def timed(text):
    content, started = text.encode(), time.perf_counter()
    try:
        outcome = read_instance(content, "mine.txt").key
    except FacoError:
        outcome = "refused"
    return time.perf_counter() - started, outcome


def main():
    heading("File", "Outcome", "100,000 rows (s)", "Time against 25,000 rows")
    for title, make in FILES.items():
        timed(make(100))
        (small, _), (large, outcome) = timed(make(25_000)), timed(make(100_000))
        row(title, outcome, f"{large:.1f}", f"{large / small:.1f}×")


if __name__ == "__main__":
    main()
