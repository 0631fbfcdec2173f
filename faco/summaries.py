"""How problems, runs and results describe themselves: in a line of text, and in a notebook as a small table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape

import numpy as np

_MOST_POINTS = 200


@dataclass(frozen=True, eq=False)
class Summary:
    title: str
    facts: Mapping[str, object]
    #: Iterations, and the best cost at each.
    curve: Sequence[np.ndarray] = ()
    verdict: str = ""
    #: Only a notebook shows them.
    remarks: Sequence[str] = ()

    def text(self) -> str:
        facts = ", ".join(f"{name} {value}" for name, value in self.facts.items())
        return f"<{self.title}; {facts}{f'. {self.verdict}' * bool(self.verdict)}>"

    def html(self) -> str:
        cells = '<tr><th style="text-align:left">{}</th><td style="text-align:left">{}</td></tr>'
        rows = "".join(cells.format(escape(name), escape(str(value))) for name, value in self.facts.items())
        verdict = f"<p><b>{escape(self.verdict)}</b></p>" * bool(self.verdict)
        remarks = "".join(f"<p>{escape(remark)}</p>" for remark in self.remarks)
        parts = f'<table style="margin:4px 0">{rows}</table>{self._curve_svg()}'
        return (
            f'<div><b>{escape(self.title)}</b><div style="display:flex;flex-wrap:wrap;gap:0 24px;align-items:center">'
            f"{parts}</div>{verdict}{remarks}</div>"
        )

    def _curve_svg(self) -> str:
        if not self.curve or len(self.curve[0]) < 2 or self.curve[0][-1] == self.curve[0][0]:
            return ""
        kept = np.unique(np.linspace(0, len(self.curve[0]) - 1, _MOST_POINTS).astype(int))
        iterations, costs = (values[kept] for values in self.curve)
        x, y = 2 + 236 * iterations / iterations[-1], 78 - 60 * (costs - costs.min()) / (np.ptp(costs) or 1)
        steps = "".join(f"H{across:.1f}V{down:.1f}" for across, down in zip(x, y, strict=True))
        about = f"best so far, from {costs[0]:.6g} to {costs[-1]:.6g}"
        return (
            f'<svg width="240" height="82" role="img" aria-label="{about}"><text y="11" font-size="11" '
            f'fill="currentColor">{about}</text><path d="M{x[0]:.1f} {y[0]:.1f}{steps}" fill="none" stroke="#D55E00" '
            'stroke-width="2"/></svg>'
        )


class Summarised:
    def _summary(self) -> Summary:
        raise NotImplementedError

    def __repr__(self) -> str:
        return self._summary().text()

    def _repr_html_(self) -> str:
        return self._summary().html()


def cost_text(cost: float, gap_percent: float | None = None) -> str:
    return f"{cost:.10g}" + ("" if gap_percent is None else f" (gap {gap_percent:.2f}%)")
