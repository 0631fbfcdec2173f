"""A batch's sweep over one or two options, as a map of the final gaps."""

import numpy as np

from faco.configuration.config import Config
from faco.configuration.declaration import dashed
from faco.drawing.map_picture import MapCell, MapPicture, Shading, gap_text
from faco.drawing.report import Card
from faco.experiments.parameter_map import Axis
from faco.experiments.results import Results

_MOST_MAPS, _LEAST_CELLS, _MOST_VALUES = 4, 3, 20
_CAPTION = "At the end, over all instances and seeds. Light is good."


def map_cards(results: Results) -> list[Card]:
    """One for each configuration that was swept, all on one scale. None if the batch is no such sweep."""
    medians = results.gaps.groupby("config")["gap"].quantile(0.5, interpolation="lower").to_dict()
    sweeps: dict[tuple[str, tuple[str, ...]], dict[tuple[str, ...], str]] = {}
    for name, config in results.plan.configs.items():
        title, values = _split(name, config)
        sweeps.setdefault((title, tuple(values)), {})[tuple(values.values())] = name
    maps = {key: cells for key, cells in sweeps.items() if len(key[1]) in (1, 2) and len(cells) >= _LEAST_CELLS}
    if not (maps and medians):
        return []
    shading, cards = Shading(max(min(medians.values()), 0), max(*medians.values(), 1), "gap %"), []
    for (title, options), names in list(maps.items())[:_MOST_MAPS]:
        sides = [list(dict.fromkeys(texts)) for texts in zip(*names, strict=True)]
        if max(map(len, sides)) > _MOST_VALUES:
            continue
        axes = [(Axis(option, {}).title, texts) for option, texts in zip(options, sides, strict=True)]
        picture = MapPicture(axes[0], axes[1] if len(axes) > 1 else None)
        places = [
            (across, *down) for down in ([(text,) for text in sides[1]] if sides[1:] else [()]) for across in sides[0]
        ]
        gaps = [medians.get(names.get(place), np.nan) for place in places]
        picture.draw([MapCell() if np.isnan(gap) else MapCell(gap_text(gap), shading.colour(gap)) for gap in gaps])
        cards.append(Card(f"Median gap of {title}", "half", picture.plot, shading.bar(), caption=_CAPTION))
    return cards


def _split(name: str, config: Config) -> tuple[str, dict[str, str]]:
    """A batch keeps a sweep only in the names that `swept` gives, such as "mmas alpha=1 beta=2"."""
    words, values, options = name.split(" "), {}, {dashed(option): option for option in config.options}
    while len(words) > 1 and (parts := words[-1].partition("="))[1] and parts[0] in options:
        values[options[parts[0]]] = parts[2]
        words.pop()
    return " ".join(words), dict(reversed(values.items()))
