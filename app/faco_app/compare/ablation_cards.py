"""The Compare page's two cards for an ablation."""

from html import escape
from typing import Any

import panel as pn

from faco.configuration.declaration import whole_number
from faco.experiments.comparison import MOST_SEEDS
from faco_app.compare.compare_thread import LETTERS, ComparedRuns
from faco_app.compare.controller import CompareController
from faco_app.core.form_values import one_of, typed, typed_budget
from faco_app.core.worker_pool import WorkerPool
from faco_app.widgets.tables import text_table_html


class AblationCards:
    def __init__(self, controller: CompareController, pool: WorkerPool) -> None:
        self._controller, self._pool = controller, pool
        self.pane = pn.pane.Bokeh(sizing_mode="stretch_both", margin=0)
        self._drawn: object = None

    def on_ablate(self, first: str, second: str, seeds: str, amount: str, unit: str) -> None:
        count = whole_number("The number of seeds", typed(seeds), 2, MOST_SEEDS)
        ends = (one_of(first, list(LETTERS)), one_of(second, list(LETTERS)))
        self._controller.start_ablation(ends, count, typed_budget(amount, unit), self._pool)

    def on_stop_ablation(self) -> None:
        self._controller.stop_ablation()

    def draw(self, compared: ComparedRuns) -> dict[str, Any]:
        html: dict[str, Any] = {
            f"ablate-{end}-{letter}.{state}": index >= len(compared.configs)
            for end in ("first", "second")
            for index, letter in enumerate(LETTERS)
            for state in ("hidden", "disabled")
        }
        if (study := self._controller.ablation) is None:
            return html
        is_running, ablation = study.is_running, study.ablation
        html |= {
            "ablation-progress.hidden": not is_running,
            "ablation-progress.value": round(study.done / max(study.total, 1), 2),
            "stop-ablation.hidden": not is_running,
            "ablation-outdated.hidden": study.is_of(compared),
        }
        if ablation is None:
            self._drawn = self.pane.object = None
            progress = f"{study.done} of {study.total} runs done." if study.total else ""
            blank = {"compare-effects-legend": "", "compare-effects-caption": ""}
            return (
                html | blank | {"compare-ablation": progress if is_running else f"Stopped. {progress}" * bool(progress)}
            )
        if ablation is not self._drawn:
            from faco.drawing.ablation_plot import effects_card
            from faco.experiments.ablation import effects_table

            self._drawn, card = ablation, effects_card(ablation)
            self.pane.object = card.plot
            remarks = "".join(f"<p>{escape(remark)}</p>" for remark in ablation.remarks)
            table = text_table_html(effects_table(ablation))
            html |= {
                "compare-ablation": f"<b>{escape(ablation.verdict)}</b>{table}{remarks}",
                "compare-effects-legend": card.legend,
                "compare-effects-caption": card.caption,
            }
        return html
