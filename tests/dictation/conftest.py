import pytest

from support.sessions import Desk


@pytest.fixture
def open_desk():
    desks = []
    yield lambda voice: desks.append(Desk(voice)) or desks[-1]
    for desk in desks:
        desk.session.close()
