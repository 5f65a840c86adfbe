"""A program that the real amplpy takes for AMPL. It agrees to everything, and starts a solver that never ends."""

import os
import subprocess
import sys
from pathlib import Path


def say(kind, text):
    print(f"{len(kind) + len(text) + 1} {kind}\n{text}", end="", flush=True)


def hear():
    length = b""
    while (byte := os.read(0, 1)) != b" ":
        length += byte or sys.exit()
    return os.read(0, int(length))


while True:
    say("prompt1", "ampl: ")
    command = hear()
    if b"print 'done'" in command:
        say("print", "done\n")
    if command.startswith(b"solve"):
        solver = subprocess.Popen(["sleep", "600"])
        Path(os.environ["SOLVING"]).touch()
        solver.wait()
