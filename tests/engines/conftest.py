import functools
from contextlib import ExitStack, closing

import amplpy
import pytest

from pyscucgas.engines import parse_model
from pyscucgas.engines.ampl import AmplEngine
from pyscucgas.engines.ampl.trial import ampl_is_present, obstacle
from pyscucgas.engines.embedded import EmbeddedEngine
from pyscucgas.runtime.clock import Clock
from tests.engines.double.ampl import AmplDouble, forget_ampl


@pytest.fixture
def install_double(monkeypatch):
    """Puts the double in the place of `amplpy.AMPL`, and gives the list of those started. All must end closed."""
    started = []

    def install(**settings):
        def start():
            started.append(AmplDouble(**settings))
            return started[-1]

        forget_ampl()
        monkeypatch.setattr(amplpy, "AMPL", start)
        return started

    yield install
    forget_ampl()
    assert not any(ampl.running for ampl in started)


@functools.cache
def why_not_real_ampl():
    return obstacle(AmplEngine()) if ampl_is_present() else "AMPL is not installed"


@pytest.fixture(params=["embedded", "ampl_double", "real_ampl"])
def engine(request, install_double):
    if request.param == "embedded":
        return EmbeddedEngine()
    if request.param == "ampl_double":
        install_double()
    elif reason := why_not_real_ampl():
        pytest.skip(reason)
    return AmplEngine()


@pytest.fixture
def open_on(install_double):
    """Opens a model on an engine, and closes it before `install_double` looks."""
    with ExitStack() as stack:

        def open_problem(engine, text, data=None, clock=None):
            model = parse_model(text, "test.mod") if isinstance(text, str) else text
            problem = stack.enter_context(closing(engine.open(model, clock or Clock())))
            problem.update(data or {})
            return problem

        yield open_problem
