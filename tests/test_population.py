from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import (
    AMPS,
    IV,
    VT,
    cli,
    needs_ngspice,
    needs_shared,
    ngspice,
    ngspice_voltages,
    part,
    shockley,
)

import ltfit
from ltfit import Curve

CARD = ".model LED D(IS=1e-18 N=2.6 RS=0.7)\n"
NETWORK = """.subckt LED A K
R1 A s 0.4
D1 s j C
D2 j K M
R2 j K 1e5
.model M D(IS=1e-24 N=2)
.model C D(IS=0.01 N=2)
.ends
"""
BIN = {"vf": "2.9:3.0", "bin_current": 0.35}


@pytest.fixture(params=[CARD, NETWORK], ids=["basic", "extended"])
def either(request):
    Path("led.sub").write_text(request.param)


@pytest.fixture
def basic():
    Path("led.sub").write_text(CARD)


def write_lot(names, shifts):
    rows = [
        f"{name},{v + shift},{i}"
        for name, shift in zip(names, shifts, strict=True)
        for v, i in zip(shockley(AMPS), AMPS, strict=True)
    ]
    Path("lot.csv").write_text("\n".join(["Device,Vf (V),If (A)", *rows]))


def test_the_summary_of_a_lot():
    names, shifts = ["=1+1", *(f"u{k}" for k in range(11))], [*np.linspace(-0.01, 0.01, 11), 0.3]
    write_lot(names, shifts)
    with Path("lot.csv").open("a") as stream:
        stream.write("\nshort,3,0.1")
    done = cli(
        "fit", "lot.csv", "--bin-current", 0.35, "--corners", "--simulator", "none", "--json"
    )
    assert done.code == 1 and done.json["files"] == ["lot.sub", "lot.png", "lot_summary.xlsx"]
    book = openpyxl.load_workbook("lot_summary.xlsx")
    devices = list(book["Devices"].values)
    assert [row[0] for row in devices[1:]] == [*names, "short"] and book["Devices"][
        "A2"
    ].data_type == "s"
    expected = shockley(0.35) + np.array(shifts)
    assert [row[6] for row in devices[1:-1]] == pytest.approx(expected)
    _, mean, deviation, _, _, outliers = list(book["Lot"].values)[1]
    assert (mean, deviation) == pytest.approx(
        (expected.mean(), expected.std(ddof=1))
    ) and outliers == "u10"
    corners = [
        ltfit.calc("lot.sub", name=f"lot_{own}", current=0.35).voltage_v
        for own in ("MIN", "TYP", "MAX")
    ]
    assert corners == pytest.approx(expected[[0, 5, 11]])


def test_a_thousand_models_in_one_launch(standin):
    write_lot(range(1000), np.linspace(0, 0.1, 1000))
    record = cli("fit", "lot.csv", "--no-plot", "--json", *standin.options).json
    assert len(record["models"]) == 1000 and record["check"]["passed"] and len(standin.calls) == 1


@needs_ngspice
def test_a_bin_in_the_simulator(either):
    command = (
        "bin",
        "led.sub",
        "--vf",
        "2.9:3.0",
        "--bin-current",
        "350mA",
        "--count",
        9,
        "--seed",
        4,
        "--json",
    )
    models = cli(*command).json["models"]
    text = Path("led_bin.sub").read_text()
    volts = np.array(
        [ngspice_voltages(text, [0.35, 0.001], name=model["name"]) for model in models]
    )
    assert len({model["name"] for model in models}) == 9 and Path("led_bin.png").exists()
    assert 2.9 <= volts[:, 0].min() < 2.92 and 2.98 < volts[:, 0].max() <= 3
    assert np.ptp(volts[:, 0] - volts[:, 1]) > 0.02
    cli(*command, "--no-plot")
    assert Path("led_bin.sub").read_text() == text
    assert "6 earlier models" in cli(*command, "--no-plot", "--count", 3).err


@pytest.mark.parametrize(
    ("distribution", "deviation"), [("uniform", 0.1 / 12**0.5), ("normal", 0.1 / 6 * 0.987)]
)
def test_the_spreads_are_as_documented(basic, distribution, deviation):
    models = ltfit.make_bin(
        "led.sub", **BIN, count=3000, seed=1, distribution=distribution, simulator="none"
    ).models.values()
    n, rs, saturation = np.array([(m.n, m.rs, m.saturation_current) for m in models]).T
    assert shockley(0.35, saturation, n, rs).std() == pytest.approx(deviation, rel=0.01)
    assert (np.log(n).std(), np.log(rs).std()) == pytest.approx((0.03, 0.1), rel=0.05)


def test_a_library_keeps_its_correlations():
    random = np.random.default_rng(0)
    volts, shape = random.uniform(2.9, 3, 200), random.normal(size=200)
    n = 2.6 + 0.2 * shape
    rs = 0.7 - 0.04 * shape + (volts - 2.95) + random.normal(0, 0.01, 200)
    saturation = 0.35 / np.expm1((volts - 0.35 * rs) / (n * VT))
    Path("lot.sub").write_text(
        "".join(f".model M{k} D(IS={saturation[k]} N={n[k]} RS={rs[k]})\n" for k in range(200))
    )
    models = ltfit.make_bin("lot.sub", **BIN, count=2000, seed=1, simulator="none").models.values()
    drawn = np.array([(m.voltage(0.35), m.n, m.rs) for m in models]).T
    assert np.corrcoef(drawn) == pytest.approx(np.corrcoef([volts, n, rs]), abs=0.07)
    assert drawn.std(axis=1) == pytest.approx(np.std([volts, n, rs], axis=1), rel=0.08)


@needs_ngspice
@pytest.mark.parametrize(
    ("options", "source"),
    [
        ({"drive_current": 1.05}, "I1 0 top 1.05"),
        ({"drive_current": "30uA"}, "I1 0 top 30u"),
        ({"drive_voltage": 9}, "V1 top 0 9"),
        ({"drive_voltage": 7.5}, "V1 top 0 7.5"),
    ],
)
@pytest.mark.parametrize("ballast", [0, 2.2])
def test_an_array_against_an_independent_deck(either, options, source, ballast):
    drawn = ltfit.make_bin("led.sub", **BIN, count=4, seed=2, simulator="none")
    drawn.save("bin.sub", plot=False)
    result = ltfit.solve_array("bin.sub", series=3, parallel=3, ballast=ballast, **options)
    names, lines = list(drawn.models) * 3, [drawn.spice, source, ".options reltol=1e-7", ".op"]
    for s in range(3):
        nodes = [f"a{s}", f"b{s}", f"c{s}", "0"]
        lines += [
            f"Vp{s} top r{s} 0",
            f"R{s} r{s} a{s} {ballast}" if ballast else f"Vr{s} r{s} a{s} 0",
        ]
        lines += [
            f"{part(drawn.spice, names[0])}{s}{k} {nodes[k]} {nodes[k + 1]} {names[3 * s + k]}"
            for k in range(3)
        ]
    traces = ngspice("\n".join(lines))
    assert result.string_currents_a == pytest.approx(
        [traces[f"i(vp{s})"][0] for s in range(3)], rel=1e-4
    )
    assert result.voltage_v == pytest.approx(traces["v(top)"][0], abs=1e-4)
    assert result.check.passed and result.check.max_current_deviation < 1e-5
    written = ngspice(result.spice.replace(".end\n", ""))
    assert written["i(vs2)"][0] == pytest.approx(traces["i(vp1)"][0], rel=1e-6)


@settings(max_examples=30)
@given(
    st.lists(
        st.tuples(st.floats(-60, -4), st.floats(0.5, 5), st.floats(0, 5)), min_size=1, max_size=6
    ),
    st.floats(-5, 1),
)
def test_any_array_obeys_kirchhoff(cards, log_current):
    Path("m.sub").write_text(
        "".join(f".model M{k} D(IS={10**x} N={n} RS={rs})\n" for k, (x, n, rs) in enumerate(cards))
    )
    result = ltfit.solve_array(
        "m.sub", series=1, parallel=len(cards), drive_current=10**log_current, simulator="none"
    )
    expected = [ltfit.Diode(10**x, n, rs).current(result.voltage_v) for x, n, rs in cards]
    assert result.string_currents_a == pytest.approx(expected, rel=1e-5, abs=1e-11)
    assert result.string_currents_a.sum() == pytest.approx(10**log_current, rel=1e-7)


@pytest.mark.parametrize("drive", [{"drive_current": 1.4}, {"drive_current": 0.01}])
def test_the_ballast_found_is_the_smallest_that_meets_the_yield(either, drive):
    def study(**more):
        return ltfit.solve_array(
            "led.sub",
            series=3,
            parallel=4,
            trials=2000,
            seed=3,
            simulator="none",
            **BIN,
            **drive,
            **more,
        )

    ohms = study(imbalance="5%", yield_="95%").ballast_needed_ohm
    limit = 1.05 * drive["drive_current"] / 4
    assert study(ballast=ohms, current_limit=limit).share_over_limit <= 0.05
    assert study(ballast=0.98 * ohms, current_limit=limit).share_over_limit > 0.05


@needs_ngspice
def test_a_bin_stays_at_its_own_temperature_when_the_array_is_hot():
    card = ".model LED D(IS=1e-18 N=2.6 RS=0.7 EG=3.5)\n"
    Path("led.sub").write_text(card)
    cold, hot = (ngspice_voltages(card, [0.35], celsius)[0] for celsius in (27, 85))
    options = {"vf": (cold - 1e-4, cold + 1e-4), "bin_current": 0.35, "n_spread": 0, "rs_spread": 0}
    result = ltfit.solve_array(
        "led.sub", series=1, parallel=1, drive_current=0.35, temperature=85, **options
    )
    assert result.voltage_v == pytest.approx(hot, abs=1e-3) and hot < cold - 0.1


def test_somebody_elses_summary_is_kept():
    write_lot("ab", [0, 0.01])
    Path("lot_summary.xlsx").write_bytes(b"mine")
    for _ in range(2):
        cli("fit", "lot.csv", "--simulator", "none", "--no-plot")
    assert [path.read_bytes() for path in Path().glob("*.old*")] == [b"mine"]


def test_monte_carlo_matches_a_count():
    """Two strings of one LED from two models are unequal in half of the trials."""
    Path("two.sub").write_text(CARD + ".model B D(IS=1e-17 N=2.6 RS=0.7)\n")
    result = ltfit.solve_array(
        "two.sub",
        series=1,
        parallel=2,
        drive_current=0.7,
        trials=250_000,
        seed=1,
        current_limit=0.36,
        simulator="none",
    )
    assert result.share_over_limit == pytest.approx(0.5, abs=0.005)


def test_first_and_worst_trial_in_one_launch(basic, standin):
    command = (
        "array",
        "led.sub",
        "--series",
        12,
        "--parallel",
        16,
        "--drive-current",
        5.6,
        "--trials",
        500,
        "--seed",
        1,
    )
    done = cli(
        *command,
        "--vf",
        "2.9:3",
        "--bin-current",
        0.35,
        "--json",
        "--keep",
        "runs",
        *standin.options,
    )
    assert (
        done.code == 0
        and done.json["check"]["max_current_deviation"] < 1e-4
        and len(standin.calls) == 1
    )
    assert Path("runs/run-001/deck.net").read_text().count("\nD") == 2 * 192
    assert sum(done.json["histogram"]["counts"]) == 500
    assert done.json["files"] == ["led_array.net", "led_array.png"]
    assert "one temperature" in cli(*command, "--simulator", "none", "--no-plot").out


@needs_shared
def test_light_output():
    path = IV / "power-leds" / "chanzon_3W_white.dat"
    Path("two.sub").write_text(CARD + ".model B D(IS=3e-18 N=2.6 RS=0.7)\n")
    options = (
        "--light",
        path,
        "--current",
        2,
        "--light-column",
        4,
        "--simulator",
        "none",
        "--json",
    )
    record = cli(
        "array", "two.sub", "--series", 3, "--parallel", 2, "--drive-current", 0.4, *options
    ).json
    _, amps, _, light = np.loadtxt(path).T
    each = np.interp(record["string_currents_a"], amps, light)
    assert (record["light"]["total"], record["light"]["unevenness"]) == pytest.approx(
        (3 * each.sum(), np.ptp(each) / each.mean())
    )


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("array --series 0 --parallel 2 --drive-current 1", "--series"),
        ("array --series 9999 --parallel 9999 --drive-current 1", "limit"),
        ("array --series 3 --parallel 2", "--drive-current or --drive-voltage"),
        ("array --series 12 --parallel 2 --drive-voltage 3", "unreachable"),
        ("array --series 1 --parallel 2 --drive-voltage 1e6", "unreachable"),
        ("array --series 1 --parallel 2 --drive-current 1 --vf 2.9:3", "--bin-current"),
        ("bin --vf 3:2.9 --bin-current 0.35", "empty"),
        ("bin --vf 0.01:0.02 --bin-current 0.35", "No IS can reach"),
        ("bin --vf 2.9:3 --bin-current 0.35 --count 0", "--count"),
        ("bin --vf 2.9:3 --bin-current 0.35 --n-spread 5", "5%"),
    ],
)
def test_impossible_requests(basic, command, cause):
    done = cli(*command.split(), "led.sub")
    assert (
        done.code == 2
        and cause in done.err
        and [path.name for path in Path().iterdir()] == ["led.sub"]
    )


def test_the_progress_of_long_work_is_reported():
    seen = []
    ltfit.fit(
        [Curve(shockley(AMPS), AMPS)] * 3,
        simulator="none",
        progress=lambda *pair: seen.append(pair),
    )
    assert seen == [(1, 3), (2, 3), (3, 3)]


def test_a_corner_that_replaces_somebodys_own_model_says_so():
    write_lot("abc", [0, 0.01, 0.02])
    Path("lot.sub").write_text(".model lot_MAX D(Is=1n Cjo=100p)\n")
    command = ("fit", "lot.csv", "--corners", "--simulator", "none", "--no-plot")
    assert "Cjo=100p" in cli(*command).err and cli(*command).err == ""
