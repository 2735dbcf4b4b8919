from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import SHARED, VT, cli, needs_ngspice, needs_shared, ngspice_voltages, table_rows

import ltfit
from ltfit import Diode, ExtendedDiode, InputError, units


@needs_shared
def test_every_reference_point_of_ltspice():
    rows = table_rows(SHARED / "ltspice" / "reference_points.csv")
    assert len(rows) == 23
    for row in rows:
        Path("m.sub").write_text(f".model M D({row['card']})\n")
        point = ltfit.calc("m.sub", current=row["current_a"], temperature=row["temperature_c"])
        assert point.voltage_v == pytest.approx(
            float(row["voltage_v"]), abs=float(row["tolerance_uv"]) * 1e-6
        ), row


@given(st.floats(-120, -3), st.floats(0.5, 75), st.floats(0, 100), st.floats(-12, 3), st.booleans())
def test_current_inverts_voltage(log_is, n, rs, log_current, vendor_terms):
    diode = Diode(10**log_is, n, rs, ikf=0.5 * vendor_terms, isr=1e-10 * vendor_terms, nr=2 * n)
    assert diode.current(diode.voltage(10**log_current)) == pytest.approx(10**log_current, rel=1e-7)


@pytest.mark.parametrize("volts", [100, 1e6, 1e30])
def test_no_voltage_overflows(volts):
    record = cli(
        "calc", "--is", 5.5e-91, "--n", 0.5, "--rs", 0.03, "--voltage", volts, "--json"
    ).json
    assert record["current_a"] == pytest.approx((volts - 2.8) / 0.03, rel=1e-3)
    assert record["thermal_voltage_v"] == pytest.approx(VT, rel=1e-8)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--is 1e-14 --voltage 100", "RS is 0"),
        ("--is 1e-14 --current -1", "reverse current"),
        ("--is -1 --current 1", "above zero"),
        ("--is 1e-14", "--current or --voltage"),
        ("--current 1", "no model"),
        ("--is 1e-14 --current 1 --temperature -300", "between"),
    ],
)
def test_calc_refuses(arguments, cause):
    done = cli("calc", *arguments.split())
    assert done.code == 2 and cause in done.err


def test_calc_scales_with_temperature_as_ltspice_does():
    # From LTspice XVII's own output for the default diode.
    record = cli(
        "calc", "--is", 1e-14, "--current", 2.03499694e-05, "--temperature", 100, "--json"
    ).json
    assert record["voltage_v"] == pytest.approx(0.398250192, abs=1e-6)
    assert cli("calc", "--temperature", "300.15K").out.startswith("Vt = 25.86495 mV")


@needs_ngspice
@pytest.mark.parametrize("temperature", [-20, 27, 110])
def test_network_matches_ngspice(temperature):
    text = """.subckt N A K
R1 A s 0.5 tc=0.003
D1 s j C
R2 s j 20 tc=-0.002
D2 j K M
D3 j K R
R3 j K 1e6
.model M D(IS=1e-24 N=2 EG=3.3)
.model R D(IS=1e-13 N=5 EG=3)
.model C D(IS=0.01 N=2 EG=0.2 XTI=-4)
.ends
"""
    model = ExtendedDiode(
        Diode(1e-24, 2, 0.5, eg=3.3, trs1=0.003),
        recombination=Diode(1e-13, 5, eg=3),
        shunt=1e6,
        contact=Diode(0.01, 2, eg=0.2, xti=-4),
        contact_resistance=20,
        contact_tc=-0.002,
    )
    amps = np.geomspace(1e-7, 2, 15)
    volts = ngspice_voltages(text, amps, temperature)
    assert model.voltage(amps, temperature) == pytest.approx(volts, abs=1e-5)
    assert model.current(volts, temperature) == pytest.approx(amps, rel=2e-4)


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("350mA", "A", 0.35), ("350 m", "A", 0.35), ("0,35", "A", 0.35), ("20µA", "A", 2e-5),
        ("1mV", "V", 1e-3), ("30mohm", "ohm", 0.03), ("1.5kΩ", "ohm", 1500), ("40pF", "F", 4e-11),
        ("-2.5mV/K", "V/K", -0.0025), ("−2mV/°C", "V/K", -0.002), ("298.15K", "C", 25),
        ("5%", "%", 0.05),
    ],
)  # fmt: skip
def test_quantities(text, unit, value):
    assert units.parse(text, unit, "--x") == value


@pytest.mark.parametrize("text", ["350mV", "350MA", "1,000", "nan", "1e999", "", "abc"])
def test_doubtful_quantities_are_refused(text):
    with pytest.raises(InputError, match="--bin-current"):
        units.parse(text, "A", "--bin-current")
