"""References that share no code with ltfit: the textbook equation, and ngspice run directly."""

import csv
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
SHARED = ROOT.parent / "shared" / "data"
IV = SHARED / "iv"
NGSPICE = shutil.which("ngspice_con") or shutil.which("ngspice")
VT = 0.0258649529  # LTspice's at 27 °C
COLOURS = ("amber", "blue", "cool_white", "cyan", "orange", "pink", "red", "white")

needs_ngspice = pytest.mark.skipif(not NGSPICE, reason="ngspice is not installed")
needs_shared = pytest.mark.skipif(
    not SHARED.is_dir(), reason="the real data in ../shared/data is not part of the project"
)
needs_posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX scripts or signals")


def shockley(current, saturation=1e-18, n=2.6, rs=0.7):
    return n * VT * np.log1p(np.asarray(current) / saturation) + rs * np.asarray(current)


AMPS = np.geomspace(1e-4, 1, 25)
VOLTS = shockley(AMPS)


def write_csv(path, voltage=VOLTS, current=AMPS, header="Vf (V),If (A)"):
    rows = (f"{float(v)!r},{float(i)!r}" for v, i in zip(voltage, current, strict=True))
    Path(path).write_text("\n".join([header, *rows, ""]), "utf-8")
    return path


def as_read(name):
    return np.loadtxt(IV / "as-read" / f"{name}.csv", delimiter=",", skiprows=1).T


def table_rows(path):
    if not path.exists():
        return []
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def rms(values):
    return float(np.sqrt(np.mean(np.square(values))))


def ngspice(deck):
    """Traces by name, from a deck without its title and .end."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "d.net").write_text(f"* test\n{deck}\n.options epsmin=1e-300\n.end\n")
        command = [NGSPICE, "-n", "-b", "-r", "d.raw", "d.net"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        header, data = Path(folder, "d.raw").read_bytes().split(b"Binary:\n", 1)
    names = re.findall(r"(?m)^\t\d+\t(\S+)", header.decode())
    return dict(zip(names, np.frombuffer(data).reshape(-1, len(names)).T, strict=True))


def part(text, name):
    return "X" if re.search(rf"(?im)^\.subckt {re.escape(name)}\s", text) else "D"


def ngspice_voltages(text, currents, temperature=27, name=None):
    """Volts across the named, or the first, model of `text` at each current."""
    name = name or re.search(r"(?im)^\.(?:model|subckt) (\S+)", text)[1]
    lines = [
        f"I{k} 0 n{k} {amps:.12g}\n{part(text, name)}{k} n{k} 0 {name}"
        for k, amps in enumerate(currents)
    ]
    traces = ngspice(
        "\n".join([text, *lines, f".temp {temperature}", ".options reltol=1e-7", ".op"])
    )
    return np.array([traces[f"v(n{k})"][0] for k in range(len(currents))])


@dataclass
class Ran:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def cli(*arguments, stdin=None):
    """Run a command in this process."""
    from typer.testing import CliRunner

    from ltfit.cli import make_app

    done = CliRunner().invoke(
        make_app(), list(map(str, arguments)), input=stdin, catch_exceptions=False
    )
    assert "fault of its own" not in done.stderr, done.stderr
    return Ran(done.exit_code, done.stdout, done.stderr)


def launch(*arguments, **environment):
    """Start a command as a process of its own."""
    return subprocess.Popen(
        [sys.executable, "-m", "ltfit", *map(str, arguments)],
        env=os.environ | {"PYTHONPATH": str(ROOT)} | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    )
