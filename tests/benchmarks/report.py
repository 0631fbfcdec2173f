import os
import sys
from pathlib import Path


def data_folder():
    if not os.environ.get("FACO_DATA"):
        sys.exit("Set FACO_DATA to the folder of public benchmark files (see docs/development.md).")
    return Path(os.environ["FACO_DATA"]).resolve()


def heading(*columns):
    print()
    row(*columns)
    print("|" + "---|" * len(columns))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
