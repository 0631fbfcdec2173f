"""`faco app` with a fault in each method that FAULTY names, while the folder TRIGGERS holds a file of its name."""

import os
from pathlib import Path

from faco.cli.main import main
from tests.support.release import find


def spoil(path):
    working, (owner, _, name) = find(path), path.rpartition(".")

    def faulty(*arguments, **keywords):
        if Path(os.environ["TRIGGERS"], name).exists():
            raise ZeroDivisionError(f"secret of {name}")
        return working(*arguments, **keywords)

    setattr(find(owner), name, faulty)


if __name__ == "__main__":
    for method in os.environ["FAULTY"].split():
        spoil(method)
    main()
