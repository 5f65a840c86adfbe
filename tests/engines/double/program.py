"""The program itself: answers amplpy until it hangs up."""

import gc
import os
import re
import signal
import traceback

from tests.engines.double.ampl import Ampl
from tests.engines.double.messages import Complaint, hear, say
from tests.engines.double.stand_in import StandIn

_STATEMENT = re.compile(r"""\s*((?:<<.*?>>|\#[^\n]*|/\*.*?\*/|'[^'\n]*'|"[^"\n]*"|[^;])*+);""", re.DOTALL)


def serve(folder):
    gc.disable()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # amplpy sends it on closing
    stand_in = StandIn(folder)
    stand_in.note("started", os.getpid())
    ampl = Ampl(stand_in)
    say("prompt1", "ampl: ")
    while (commands := hear()) is not None:
        stand_in.note("commands", commands)
        try:
            assert commands.endswith(";"), commands
            for statement in _STATEMENT.findall(commands):
                ampl.obey(statement)
        except Complaint as complaint:
            say(complaint.kind, complaint.text)
        except Exception:  # the engine might take it for a solver's failure, and try another way
            stand_in.note("faults", traceback.format_exc())
            raise
        say("prompt1", "ampl: ")
