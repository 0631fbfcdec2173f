import pytest

from tests.support.inline_workers import use_inline_workers


@pytest.fixture
def inline_workers(monkeypatch):
    return use_inline_workers(monkeypatch)
