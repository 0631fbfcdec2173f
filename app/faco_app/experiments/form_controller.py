"""From the Experiments page's form to a batch or a race, with what it would take."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from html import escape
from typing import Any

from faco.configuration.budget import Budget
from faco.configuration.config import Config
from faco.configuration.declaration import whole_number
from faco.errors import FacoError
from faco.experiments.batch import Batch
from faco.experiments.plan import swept
from faco.problem import TrustedProblem
from faco.tuning.space import GENERIC
from faco.tuning.tuner import Tuner, TuningTask
from faco_app.colony.controller import ColonyController
from faco_app.core.form_values import one_of, typed, typed_budget
from faco_app.experiments.exports import BatchForm, irace_zip
from faco_app.experiments.form import BATCH, EXAMPLES, FROM_COLONY, ONLY, Form
from faco_app.experiments.form_view import Choices, FormView
from faco_app.experiments.sweep_choices import offered_configs, values_to_tick, with_an_effect
from faco_app.server_context import ServerContext

_MOST_LOOKED_AT = 200


@dataclass(frozen=True, eq=False)
class Workload:
    runs: int
    budget: Budget
    problems: list[TrustedProblem]
    #: Those whose runs are typical.
    configs: list[Config]


class FormController:
    """Its methods give HTML by id. `compared` gives the Compare page's configurations."""

    def __init__(
        self, context: ServerContext, colony: ColonyController, compared: Callable[[], dict[str, Config]]
    ) -> None:
        self._context, self._colony, self._compared = context, colony, compared
        self._view = FormView()
        self._loaded: dict[str, tuple[object, TrustedProblem]] = {}
        present = colony.wait_for_current_start().instance
        self._form = Form(present.kind, (present.title,))
        self._is_blank = True

    def refresh(self) -> dict[str, Any]:
        """Since the other pages may offer new instances and configurations."""
        anew, self._is_blank = self._is_blank, False
        return self._show(self._form, anew) | {"experiments-form.disabled": False}

    def edit(self, fields: dict[str, str]) -> dict[str, Any]:
        return self._show(Form.of(fields), anew=False)

    def take_example(self, name: str) -> dict[str, Any]:
        form, named = EXAMPLES[one_of(name, EXAMPLES)].form, self._colony.instance_list.named
        instances, test = (tuple(named(one).title for one in names) for names in (form.instances, form.test))
        self._form = replace(form, instances=instances, test=test)
        return self._show(self._form, anew=True)

    def configs(self) -> dict[str, Config]:
        return offered_configs(self._colony.wait_for_current_start(), self._compared())

    def experiment(self) -> Batch | Tuner:
        indicators = self._context.start.indicators
        if self._form.kind == BATCH:
            return self._batch_form().batch(indicators)
        return Tuner(self._task(), indicators=indicators)

    def exported(self) -> tuple[str, bytes]:
        return self._batch_form().exported() if self._form.kind == BATCH else irace_zip(self._task())

    def workload(self) -> tuple[str, Workload | None]:
        """What Start would do, or why it cannot."""
        try:
            experiment = self.experiment()
        except FacoError as error:
            return f'<span class="not-ready">{escape(str(error))}</span>', None
        problems = self._problems(self._form.instances)
        if isinstance(experiment, Tuner):
            task, configs = experiment.task, [experiment.task.start]
            if "local_search" in task.only or not task.only:
                configs += [task.start.with_options(local_search="specific")] * bool(problems[0].local_searches())
            parts = f"{task.experiments:,} in the race, and {experiment.total - task.experiments:,} to test its winner."
            return parts, Workload(experiment.total, task.fair_budget, problems, configs)
        plan, repeats = experiment.plan, experiment.repeats
        counts = {"configuration": len(plan.configs), "instance": len(plan.instances), "seed": len(plan.seeds)}
        parts = " × ".join(f"{count:,} {noun}{'s' * (count > 1)}" for noun, count in counts.items()) + "."
        if len(repeats) == 1:
            parts += " {} equals {}, so they share their runs.".format(*next(iter(repeats.items())))
        elif repeats:
            parts += f" {len(repeats):,} of them equal others, and share their runs."
        configs = [config for name, config in plan.configs.items() if name not in repeats]
        return escape(parts), Workload(experiment.total, plan.budget, problems, configs)

    def _show(self, form: Form, anew: bool) -> dict[str, Any]:
        instance_list, configs = self._colony.instance_list, self.configs()
        kinds = {key: title for title, key in instance_list.kinds().items()}
        titles, usual = instance_list.titles(one_of(form.problem, kinds)), instance_list.first(form.problem).title
        instances, test = (tuple(one for one in ticked if one in titles) for ticked in (form.instances, form.test))
        is_moved = form.problem != self._form.problem
        form = replace(
            form, instances=instances or (usual,) * is_moved, test=test,
            configs=tuple(name for name in form.configs if name in configs),
            start=form.start if form.start in configs else FROM_COLONY,
        )  # fmt: skip
        problem = instance_list[usual].load()
        with suppress(FacoError):  # the line beside Start says what is wrong
            problem = self._problems(form.instances[:1] or (usual,))[0]
        known = {sweep.option for sweep in self._form.sweeps}
        sweeps = tuple(
            sweep if sweep.option in known else replace(sweep, ticked=values_to_tick(sweep.option, problem))
            for sweep in form.sweeps
        )
        ticked = {name: configs[name] for name in form.configs} or {FROM_COLONY: configs[FROM_COLONY]}
        with suppress(FacoError):  # one sweep can give another option an effect
            ticked |= swept(ticked, {sweep.option: sweep.values for sweep in sweeps})
        to_sweep = with_an_effect(list(ticked.values())[:_MOST_LOOKED_AT], problem)
        to_tune = with_an_effect([configs[form.start]], problem)
        self._form = replace(form, sweeps=sweeps, only=tuple(name for name in form.only if name in to_tune))
        return self._view.html(self._form, Choices(kinds, titles, configs, to_sweep, to_tune, problem), anew)

    def _batch_form(self) -> BatchForm:
        form, offered = self._form, self.configs()
        return BatchForm(
            self._problems(_some(form.instances, "instance")),
            {name: offered[one_of(name, offered)] for name in _some(form.configs, "configuration")},
            {sweep.option: sweep.values for sweep in form.sweeps},
            whole_number("The number of seeds", typed(form.seeds), 1),
            typed_budget(form.amount, form.unit),
        )

    def _task(self) -> TuningTask:
        form, offered = self._form, self.configs()
        return TuningTask(
            self._problems(_some(form.instances, "instance to train on")),
            self._problems(form.test),
            offered[one_of(form.start, offered)],
            typed_budget(form.amount, form.unit),
            GENERIC if form.space == ONLY else form.space,
            _some(form.only, "option to tune") if form.space == ONLY else [],
            whole_number("The number of runs", typed(form.experiments), 1),
        )

    def _problems(self, titles: tuple[str, ...]) -> list[TrustedProblem]:
        """Those that are ticked stay loaded, since every edit asks for them."""
        wanted = {*titles, *self._form.instances, *self._form.test}
        self._loaded = {title: pair for title, pair in self._loaded.items() if title in wanted}
        for title in titles:
            if self._loaded.get(title, (None,))[0] is not (choice := self._colony.instance_list[title]):
                self._loaded[title] = (choice, choice.load())
        return [self._loaded[title][1] for title in titles]


def _some(ticked: tuple[str, ...], what: str) -> tuple[str, ...]:
    if not ticked:
        raise FacoError(f"Tick at least one {what}.")
    return ticked
