"""Tracing the addresses that a command and its children contact or listen on."""

import re
import shutil
from pathlib import Path

import psutil
import pytest

_CALLS = "trace=connect,bind,sendto,sendmsg,sendmmsg"
_STRACE = ("strace", "--seccomp-bpf", "-f", "-qq", "-s", "0", "-e", _CALLS, "-o", "trace")
TRACER = _STRACE if shutil.which("strace") else ()
"""The words to put before the command."""


def traced_command(process):
    """The command's own process, to which signals must go."""
    started = psutil.Process(process.pid)
    return started.children()[0] if TRACER else started


def assert_only_loopback_was_used():
    """Call this last, since it skips the rest of the test if nothing could be traced."""
    if not TRACER:
        pytest.skip("connections were not traced, because strace is not installed")
    trace = Path("trace").read_text()
    addresses = set(re.findall(r'(?:inet_addr\(|AF_INET6, )"([^"]+)"', trace))
    assert "127.0.0.1" in addresses
    assert addresses <= {"127.0.0.1", "::ffff:127.0.0.1", "::1"}
    assert "htons(53)" not in trace
    assert "docker.sock" not in trace
