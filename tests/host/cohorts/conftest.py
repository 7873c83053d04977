import pytest

from tests.support.cohorts import without_workers


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def in_process():
    with without_workers():
        yield
