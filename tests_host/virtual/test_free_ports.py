import socket
import subprocess
import sys

from tungsten.virtual.ports import free_port

ASK = "from tungsten.virtual.ports import free_port; print(*(free_port() for _ in range(300)))"


def test_another_process_is_never_given_the_same_port():
    ours = {free_port() for _ in range(300)}
    theirs = {int(port) for port in subprocess.check_output([sys.executable, "-c", ASK]).split()}
    assert ours and theirs and not ours & theirs


def test_a_port_in_use_is_passed_over():
    taken = free_port()
    with socket.create_server(("127.0.0.1", taken)):
        assert taken not in {free_port() for _ in range(300)}
