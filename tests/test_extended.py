from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import (
    AMPS,
    COLOURS,
    IV,
    VOLTS,
    as_read,
    cli,
    needs_ngspice,
    needs_shared,
    ngspice,
    ngspice_voltages,
    rms,
    shockley,
    write_csv,
)

import ltfit
from ltfit import Curve, Datasheet, Reading

KELVINS = (233, 300, 343, 398)
CURVES = [f"power-leds__chanzon_3W_{colour}" for colour in COLOURS]
CURVES += [f"wide-range__{name}" for name in ("LED_GREEN", "LED_BLUE", "LED_RED_0805", "1N4148")]
CURVES += ["iccap-four-temperatures__nmos_area_300K", "laser-current-first__2mm_20C_IV"]
WITH_CONTACT = VOLTS + 0.06 * np.log1p(AMPS / 0.01)


def forward(name, lowest=1e-9):
    volts, amps = as_read(name)
    return volts[amps > lowest], amps[amps > lowest]


def extended(volts, amps, **options):
    return ltfit.fit(Curve(volts, amps), model="extended", **{"simulator": "none"} | options)


def held_out_mv(name):
    volts, amps = forward(name)
    return 1e3 * rms(extended(volts[::2], amps[::2]).model.voltage(amps[1::2]) - volts[1::2])


@needs_shared
def test_held_out_targets():
    power = [held_out_mv(name) for name in CURVES[:8]]
    assert np.median(power) <= 0.7 and max(power) <= 1.4
    assert held_out_mv("wide-range__LED_GREEN") <= 2
    assert max(held_out_mv(f"iccap-four-temperatures__nmos_area_{k}K") for k in KELVINS) <= 0.3


@needs_shared
@needs_ngspice
@pytest.mark.parametrize("name", CURVES)
def test_real_networks_behave(name):
    volts, amps = forward(name)
    result = extended(volts, amps, simulator="ngspice")
    basic = ltfit.fit(Curve(volts, amps), simulator="none", reading=Reading(screen=False)).fits[0]
    assert result.fits[0].points_used == len(amps) and result.fits[0].rms_v <= basic.rms_v + 1e-9
    assert extended(volts, amps).model == result.model
    assert result.check.max_deviation_v < 1e-4
    assert result.model.voltage(amps) == pytest.approx(
        ngspice_voltages(result.spice, amps), abs=1e-4
    )
    assert (np.diff(result.model.voltage(np.geomspace(1e-12, 2 * amps.max(), 300))) > 0).all()

    result.save("m.sub", plot=False)
    assert ltfit.calc("m.sub", current=amps[-1]).voltage_v == pytest.approx(
        result.model.voltage(amps[-1]), abs=1e-6
    )
    assert ltfit.verify("m.sub", Curve(volts, amps)).passed

    prefix = "X" if result.fits[0].kind == "subckt" else "D"
    pulse = f"V1 in 0 PULSE(-5 5 1u 10n 10n 2u 5u)\nR1 in a {2 / amps.max()}\n{prefix}1 a 0 LED"
    assert ngspice(f"{result.spice}\n{pulse}\n.tran 10n 20u")["time"][-1] == pytest.approx(20e-6)


@needs_shared
@pytest.mark.parametrize("name", CURVES)
def test_extrapolation_to_twice_the_top_current(name):
    volts, amps = forward(name)
    lower = amps <= amps.max() / 2
    assert extended(volts[lower], amps[lower]).model.voltage(amps.max()) == pytest.approx(
        volts[amps.argmax()], rel=0.015
    )


def test_noise_buys_almost_no_parts():
    random = np.random.default_rng(2)
    fits = [extended(VOLTS + random.normal(0, 1e-3, 25), AMPS).fits[0] for _ in range(60)]
    assert sum(own.kind == "subckt" for own in fits) <= 3
    plain = extended(VOLTS, AMPS)
    assert ".model LED D(" in plain.spice and "plain card" in plain.warnings[0]


@settings(max_examples=25)
@given(st.floats(-30, -12), st.floats(1.2, 3), st.floats(0.03, 0.12), st.floats(-2.5, -1))
def test_a_random_contact_stage_is_found(log_is, n, slope, log_onset):
    volts = shockley(AMPS, 10**log_is, n) + slope * np.log1p(AMPS / 10**log_onset)
    assert extended(volts, AMPS).fits[0].rms_v < 2e-5


@pytest.mark.parametrize("fixed", [{}, {"n": 2.5}, {"rs": 0.65}])
def test_constraints_hold(fixed):
    own = extended(
        WITH_CONTACT, AMPS, bin_current=0.35, bin_voltage=3.18, current_range="1mA:", **fixed
    ).fits[0]
    assert own.kind == "subckt" and own.points_used == 19
    assert own.model.voltage(0.35) == pytest.approx(3.18, abs=1e-7)
    assert all(own.model.parameters[key.upper()] == value for key, value in fixed.items())


def test_the_symbol_names_the_subcircuit_and_its_file():
    write_csv("led.csv", WITH_CONTACT)
    done = cli(
        "fit",
        "led.csv",
        "--model",
        "extended",
        "--name",
        "LED-1",
        "-o",
        "é 1.sub",
        "--simulator",
        "none",
        "--no-plot",
        "--json",
    )
    assert (
        done.json["files"] == ["é 1.sub", "é 1.asy"] and done.json["models"][0]["kind"] == "subckt"
    )
    lines = Path("é 1.asy").read_text("cp1252").splitlines()
    assert {"SYMATTR Prefix X", "SYMATTR Value LED-1", "SYMATTR ModelFile é 1.sub"} <= set(lines)
    assert lines.index("PIN 16 0 NONE 0") + 2 == lines.index("PINATTR SpiceOrder 1")


@needs_ngspice
@pytest.mark.parametrize("model", ["basic", "extended"])
def test_datasheet_extras_reach_the_simulator(model):
    datasheet = Datasheet(cjo="40pF", tt="5ns", bv=5, ibv="10uA", iave="700mA")
    result = ltfit.fit(Curve(WITH_CONTACT, AMPS), model=model, datasheet=datasheet, temperature=25)
    assert (
        "CJO=4e-11 TT=5e-09 BV=5 IBV=1e-05 Iave=0.7" in result.spice
        and "DC only" not in result.spice
    )
    assert result.check.max_deviation_v < 1e-4
    assert ngspice_voltages(result.spice, [-1e-5], 25)[0] == pytest.approx(-5, abs=0.1)
    result.save("m.sub", plot=False)
    assert ltfit.verify("m.sub").models[0].model.parameters == pytest.approx(
        result.model.parameters
    )


@needs_ngspice
@pytest.mark.parametrize("model", ["basic", "extended"])
@pytest.mark.parametrize(
    ("options", "simulated_at"),
    [({}, 27), ({"temperature": 85}, 85), ({"temperature": 85, "tnom": 25}, 25)],
)
def test_tnom_is_where_the_model_gives_the_curve(model, options, simulated_at):
    volts = WITH_CONTACT if model == "extended" else VOLTS
    result = ltfit.fit(Curve(volts, AMPS), model=model, simulator="none", **options)
    assert f"Tnom={simulated_at}" in result.spice and "Tnom only" in result.spice
    assert ngspice_voltages(result.spice, AMPS, simulated_at) == pytest.approx(volts, abs=5e-5)


@needs_ngspice
@pytest.mark.parametrize(("model", "scale"), [("basic", 1), ("extended", 1), ("basic", 12)])
def test_tempco_shows_in_the_simulator(model, scale):
    curve = Curve(scale * WITH_CONTACT, AMPS)
    text = ltfit.fit(
        curve,
        model=model,
        bin_current=0.35,
        tempco=f"{-2.5 * scale}mV/K",
        temperature=25,
        simulator="none",
    ).spice
    cold, warm = (ngspice_voltages(text, [0.35], celsius)[0] for celsius in (15, 35))
    assert (warm - cold) / 20 == pytest.approx(
        -2.5e-3 * scale, rel=0.02
    ) and "Tnom only" not in text


@needs_ngspice
def test_thermal_terms_come_back_from_ngspice_curves():
    card = ".model M D(IS=1e-18 N=2.6 RS=0.7 EG=3.4 XTI=5 TRS1=0.003)"
    for celsius in (-10, 25, 85, 120):
        write_csv(f"run{celsius + 10:03}.csv", ngspice_voltages(card, AMPS, celsius))
    record = cli("fit", "run*.csv", "--thermal", "--temperature=-10,25,85,120", "--json").json
    expected = {"IS": 1e-18, "N": 2.6, "RS": 0.7, "TNOM": 27, "EG": 3.4, "XTI": 5, "TRS1": 0.003}
    assert record["models"][0]["parameters"] == pytest.approx(expected, rel=1e-3, abs=0)
    assert record["check"]["passed"]
    two = ltfit.fit(
        ["run000.csv", "run095.csv"],
        thermal=True,
        temperature=[-10, 85],
        bin_current=AMPS[20],
        simulator="none",
    )
    assert "XTI" not in two.model.parameters and "XTI" in " ".join(two.warnings)
    assert two.model.voltage(AMPS[20], -10) == pytest.approx(
        ngspice_voltages(card, AMPS[20:21], -10)[0], abs=1e-6
    )
    assert "--temperature" in cli("fit", "run*.csv", "--thermal").err


@needs_shared
@needs_ngspice
@pytest.mark.parametrize(
    ("family", "model", "limit_mv"),
    [("ten", "basic", 1), ("ten", "extended", 1), ("iccap", "basic", 8), ("iccap", "extended", 2)],
)
def test_a_temperature_that_was_left_out_is_predicted(family, model, limit_mv):
    if family == "ten":
        names = {c: f"ten-temperatures__{c}C" for c in (4, *range(10, 100, 10))}
        left_out, lowest = 50, 50e-6
    else:
        names = dict(
            zip(
                (-40, 27, 70, 125),
                (f"iccap-four-temperatures__nmos_area_{k}K" for k in KELVINS),
                strict=True,
            )
        )
        left_out, lowest = 70, 1e-9
    volts, amps = forward(names.pop(left_out), lowest)
    curves = [Curve(*as_read(name), temperature=celsius) for celsius, name in names.items()]
    for current_range in (None, f"{lowest}:"):
        result = ltfit.fit(curves, thermal=True, model=model, current_range=current_range)
        assert result.check.max_deviation_v < 1e-4
        assert rms(ngspice_voltages(result.spice, amps, left_out) - volts) * 1e3 <= limit_mv


@needs_shared
@pytest.mark.parametrize(
    ("data", "span"),
    [
        ("ten-temperatures/Diode IV.dat", "4 to 90 C"),
        ("iccap-four-temperatures/*.mdm", "-40 to 125 C"),
    ],
)
def test_temperatures_are_found_in_real_files(data, span):
    assert f"fitted from {span}" in ltfit.fit(IV / data, thermal=True, simulator="none").spice
