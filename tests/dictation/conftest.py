import pytest

from support.sessions import Desk


@pytest.fixture
def open_desk():
    desks = []
    yield lambda voice, **options: desks.append(Desk(voice, **options)) or desks[-1]
    for desk in desks:
        desk.session.close()
