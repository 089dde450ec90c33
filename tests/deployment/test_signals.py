import subprocess
import sys

import pytest

# Sends one SIGTERM, and another at every call that is made from the moment its handler begins.
INTERRUPT_THE_HANDLER = """
import os, signal, sys, threading, time
from busbridge.processes.supervisor import supervise

def until_handled(frame, *_):
    if frame.f_code is getattr(signal.getsignal(signal.SIGTERM), "__code__", None):
        sys.setprofile(lambda *_: signal.raise_signal(signal.SIGTERM))

def terminate_once_heard():
    while not callable(signal.getsignal(signal.SIGTERM)):
        time.sleep(0.01)
    os.kill(os.getpid(), signal.SIGTERM)

threading.Thread(target=terminate_once_heard).start()
sys.setprofile(until_handled)
supervise([])
sys.setprofile(None)
"""


@pytest.mark.slow
def test_a_second_signal_in_the_middle_of_the_first_does_not_hang_the_supervisor():
    subprocess.run([sys.executable, "-c", INTERRUPT_THE_HANDLER], check=True, timeout=120)
