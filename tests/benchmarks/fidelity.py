"""Our final gaps against the C reference's, at equal numbers of solutions."""

import sys
from pathlib import Path

from tests.benchmarks.report import data_folder, heading, row
from tests.support.fidelity import ROWS, our_gaps, verdict

if __name__ == "__main__":
    heading("Instance", "Preset", "Local search", "Solutions", "ACOTSPQAP gap (%)", "faco gap (%)", "Verdict")
    verdicts = []
    for case in ROWS:
        gaps = our_gaps(case, data_folder())
        verdicts.append(verdict(case, gaps.mean()))
        theirs, ours = f"{case.mean:.2f} ± {case.sd:.2f}", f"{gaps.mean():.2f} ± {gaps.std(ddof=1):.2f}"
        row(Path(case.file).stem, case.preset, case.local_search, case.solutions, theirs, ours, verdicts[-1])
    sys.exit("OUTSIDE" in verdicts)
