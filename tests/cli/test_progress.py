from threading import Event

from pyscucgas.cli.views import progress
from pyscucgas.runtime.progress import Progress


def test_off_a_terminal_a_long_activity_is_named_while_it_runs(monkeypatch):
    said, heard = [], Event()

    class Log:
        is_live = False

        def say(self, text):
            said.append(text)
            if "Screening" in text:
                heard.set()

    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0.01)
    with progress.showing_progress(Log()) as tell:
        tell(Progress("Screening gas outages: 3 of 30 done", ()))
        assert heard.wait(60)
    assert said[-1].endswith("s: Screening gas outages: 3 of 30 done")
