"""What each problem calls its parts."""

from dataclasses import dataclass

from faco.problem import TrustedProblem


@dataclass(frozen=True)
class Words:
    item: str
    position: str
    objective: str


_WORDS = {
    "tsp": Words("city", "position", "tour length"),
    "qap": Words("item", "position", "cost"),
    "fsp": Words("job", "position", "makespan"),
    "lop": Words("item", "position", "upper sum"),
}


def words_for(problem: TrustedProblem) -> Words:
    return _WORDS.get(problem.key, Words("item", "position", "objective"))


def item_names(problem: TrustedProblem) -> list[str]:
    return list(problem.labels or map(str, range(1, problem.size + 1)))
