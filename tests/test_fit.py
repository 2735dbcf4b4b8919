from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import least_squares
from support import (
    AMPS,
    COLOURS,
    EXAMPLES,
    IV,
    VOLTS,
    VT,
    as_read,
    cli,
    needs_ngspice,
    needs_shared,
    ngspice_voltages,
    rms,
    shockley,
    table_rows,
    write_csv,
)

import ltfit
from ltfit import Curve, Reading

HARD_CASES = [(5.5e-91, 0.5, 0.03, 13.5), (2.6e-18, 75, 0.75, 1.0), (1e-4, 1.2, 0.05, 1.0)]


def fit(voltage, current, screen=True, **options):
    reading = Reading(screen=screen)
    return ltfit.fit(Curve(voltage, current), simulator="none", reading=reading, **options).fits[0]


def best_by_scipy(voltage, current, n=None, rs=None, point=None):
    """RMS volts of a general optimiser's best try from many starts."""

    def residuals(x):
        own_n, own_rs = n or x[1], x[2] if rs is None else rs
        saturation = np.exp(x[0])
        if point:
            saturation = point[0] / np.expm1(
                np.clip((point[1] - own_rs * point[0]) / own_n / VT, 1e-3, 600)
            )
        return shockley(current, saturation, own_n, own_rs) - voltage

    tries = []
    for log_is in np.log(current.max()) - np.array([1, 4, 10, 30, 100]):
        own_n = max(voltage.max() / VT / np.log1p(current.max() / np.exp(log_is)), 0.02)
        bounds = ([-460, 0.01, 0], [20, 1e5, np.inf])
        found = least_squares(
            residuals, [log_is, own_n, 1e-3], bounds=bounds, x_scale="jac", xtol=1e-14, ftol=1e-14
        )
        tries.append(rms(found.fun))
    return min(tries)


@given(st.floats(-120, -3), st.floats(0.5, 75), st.floats(-2, 1), st.integers(3, 60))
def test_random_parameters_come_back(log_is, n, log_rs, count):
    amps = np.geomspace(1e-4, 2, count)
    own = fit(shockley(amps, 10**log_is, n, 10**log_rs), amps)
    assert own.points_used == count
    assert own.model.n == pytest.approx(n, rel=1e-6)
    assert own.model.rs == pytest.approx(10**log_rs, rel=1e-5)
    assert np.log10(own.model.saturation_current) == pytest.approx(log_is, abs=1e-4)


@given(st.lists(st.floats(1e-3, 1), min_size=3, max_size=12), st.floats(1.01, 30))
def test_any_rising_data_gives_no_negative_parameter(steps, ratio):
    own = fit(np.cumsum(steps), 1e-6 * ratio ** np.arange(len(steps)), screen=False)
    assert own.model.saturation_current > 0 and own.model.n > 0 and own.model.rs >= 0


@needs_shared
def test_the_optimum_is_found_on_every_real_curve():
    rows = table_rows(IV / "INDEX.csv")
    assert len(rows) == 47
    for row in rows:
        try:
            own = fit(*as_read(Path(row["as_read"]).stem))
        except ltfit.InputError as error:
            assert "2 usable points" in str(error) and "compliance" in row["file"]
            continue
        (series,) = own.series
        assert own.rms_v <= best_by_scipy(series.voltage, series.current) * (1 + 1e-6) + 1e-9, row


@needs_shared
@pytest.mark.parametrize("fixed", [{}, {"n": 2.0}, {"rs": 0.5}, {"n": 6.0}, {"n": 2.0, "rs": 0.5}])
@pytest.mark.parametrize("pinned", [False, True])
def test_the_optimum_is_found_under_constraints(fixed, pinned):
    volts, amps = as_read("power-leds__chanzon_3W_cyan")
    point = (amps[40], volts[40]) if pinned else None
    own = fit(volts, amps, bin_current=point and point[0], **fixed)
    assert own.rms_v == pytest.approx(best_by_scipy(volts, amps, point=point, **fixed), rel=1e-4)
    assert all(getattr(own.model, name) == value for name, value in fixed.items())
    assert not pinned or own.model.voltage(amps[40]) == pytest.approx(volts[40], abs=1e-7)


@needs_shared
@needs_ngspice
@pytest.mark.parametrize("colour", COLOURS)
def test_power_leds_from_file_to_simulator(colour):
    volts, amps = as_read(f"power-leds__chanzon_3W_{colour}")
    path = IV / "power-leds" / f"chanzon_3W_{colour}.dat"
    record = cli(
        "fit", path, "--voltage", 3, "--current", 2, "-o", "m.sub", "--no-plot", "--json"
    ).json
    assert record["launches"] == 1 and record["check"]["max_deviation_v"] < 1e-4
    assert record["models"][0]["excluded"] == []
    simulated = ngspice_voltages(Path("m.sub").read_text("ascii"), amps)
    assert rms(simulated - volts) == pytest.approx(best_by_scipy(volts, amps), abs=1e-5)


@needs_ngspice
@pytest.mark.parametrize(("saturation", "n", "rs", "top"), HARD_CASES)
def test_hard_cases_agree_with_ngspice(saturation, n, rs, top):
    amps = np.geomspace(top / 1000, top, 20)
    result = ltfit.fit(Curve(shockley(amps, saturation, n, rs), amps), simulator="ngspice")
    assert result.check.passed and result.check.max_deviation_v < 1e-4
    assert ("epsmin" in result.spice) == (saturation < 1e-28)
    result.save("m.sub", plot=False)
    assert ltfit.calc("m.sub", current=top).voltage_v == pytest.approx(
        result.model.voltage(top), abs=1e-6
    )


def test_published_three_points():
    model = ltfit.fit(EXAMPLES / "vsly5940_three_points.csv", simulator="none").model
    assert (model.rs, model.saturation_current * 1e12, model.n) == pytest.approx(
        (1.18844, 2.76411, 2.45005), rel=1e-5
    )
    assert model.current([2, 2.5]) == pytest.approx([0.323859, 0.703234], rel=1e-5)


def test_the_binning_voltage_follows_the_curve_between_sparse_points():
    amps = np.array([1e-3, 1e-2, 0.1, 1])
    own = fit(shockley(amps), amps, bin_current="350mA", n=2)
    assert own.model.voltage(0.35) == pytest.approx(shockley(0.35), abs=1e-6)


def test_a_binning_current_outside_the_data_needs_its_voltage():
    with pytest.raises(ltfit.InputError, match=r"outside the data.*--bin-voltage"):
        fit(VOLTS, AMPS, bin_current=2)
    assert fit(VOLTS, AMPS, bin_current=2, bin_voltage=4.2).model.voltage(2) == pytest.approx(
        4.2, abs=1e-7
    )


def test_range_limits_the_fit():
    own = fit(VOLTS + 0.02 * (AMPS < 0.009), AMPS, current_range="10mA:1A")
    assert own.points_used == 13 and own.model.n == pytest.approx(2.6)
    assert {point.reason for point in own.excluded} == {"outside --range"}


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"n": 2.6},
        {"bin_current": AMPS[20]},
        {"bin_current": 0.35, "bin_voltage": shockley(0.35)},
    ],
)
def test_standard_errors_cover_the_truth(options):
    random = np.random.default_rng(5)
    curves = [Curve(VOLTS + random.normal(0, 2e-3, len(VOLTS)), AMPS) for _ in range(1000)]
    fits = ltfit.fit(curves, simulator="none", **options).fits
    for key, truth in {"IS": 1e-18, "N": 2.6, "RS": 0.7}.items():
        if key.lower() not in options:
            scale = np.log if key == "IS" else np.asarray
            misses = np.abs(scale([own.model.parameters[key] for own in fits]) - scale(truth))
            covered = np.mean(misses <= scale([own.standard_errors[key] for own in fits]))
            assert 0.63 < covered < 0.74, key


@pytest.mark.parametrize(
    ("voltage", "current", "words"),
    [
        (shockley(AMPS, rs=-0.02), AMPS, "RS is at its bound"),
        (shockley(AMPS, 1e-90, 0.5), AMPS, "not physical"),
        (2.7 + 0.5 * AMPS, AMPS, "IS is at its bound"),
        ([3.001, 3.019, 3.042, 3.058, 3.079], [0.3, 0.32, 0.34, 0.36, 0.38], "cannot determine"),
        (100 * AMPS, AMPS, "does not look like a diode"),
        (VOLTS + 0.05 * np.log1p(AMPS / 0.01), AMPS, "--model extended"),
    ],
)
def test_warnings(voltage, current, words):
    assert words in " ".join(fit(voltage, current).warnings)


def test_a_good_fit_has_no_warning():
    assert ltfit.fit(EXAMPLES / "synthetic_led.xlsx", simulator="none").warnings == ()


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.csv", "If,Vf\n0.1,2.8\n0.2,2.9\n", "too few points"),
        ("a.csv", "If,Vf\n0.1,2.8\n0.1,2.8\n0.1,2.81\n0.1,2.8\n", "too few points"),
        ("a.csv", "If,Vf\n-1e-9,-1\n-2e-9,-2\n-3e-9,-3\n-4e-9,-4\n", "no forward current"),
        ("a.csv", "If,Vf\n0,1\n0,2\n0,3\n", "no forward current"),
        ("a.csv", "If,Vf\n0.1,3\n0.2,2.9\n0.3,2.8\n", "does not rise"),
        ("a.csv", "Vf,Flux\n2.7,1\n2.8,20\n2.9,90\n", "no current column"),
        ("a.csv", "Vf\n2.7\n2.8\n2.9\n", "current column"),
        ("a.csv", "", "empty"),
        ("a.xlsx", "If,Vf\n0.1,2.8\n", "not a workbook"),
        ("a.xlsx", "PK\x03\x04 and nothing more", "not a workbook"),
    ],
)
def test_bad_data_is_refused_and_no_output_is_touched(name, content, cause):
    Path(name).write_text(content)
    Path("a.sub").write_text("* mine\n")
    done = cli("fit", name, "--json")
    assert done.code == 2 and cause in done.err and name in done.json["error"]
    assert Path("a.sub").read_text() == "* mine\n" and not Path("a.png").exists()


@pytest.mark.parametrize(
    "options",
    ["--n 0", "--rs -1", "--range 1:0.1", "--bin-voltage 3", "--model fancy", "--simulator spice",
     "--tempco=-2mV/K", "--timeout 0", "--ibv 1uA", "--name 1e3", "--exclude-rows x", "-o led.csv"],
)  # fmt: skip
def test_a_bad_option_is_named(led, options):
    done = cli("fit", led, "--simulator", "none", *options.split())
    assert done.code == 2 and options.split()[0].split("=")[0] in done.err


@needs_ngspice
def test_the_main_job():
    done = cli("fit", EXAMPLES / "synthetic_led.xlsx", "--bin-current", "350mA", "--keep", "runs")
    assert done.code == 0 and done.err == ""
    assert all(word in done.out for word in ("IS", "RMS", "worst", "ngspice", "synthetic_led.png"))
    text = Path("synthetic_led.sub").read_text("ascii")
    for words in (
        "synthetic_led.xlsx",
        "100 uA to 1 A",
        "at 350 mA",
        "RMS",
        "LTspice",
        "Tnom only",
        "DC only",
        "Tnom=27)",
    ):
        assert words in text
    assert [path.read_text() for path in Path("runs").glob("*/models.sub")] == [text]
    assert Path("synthetic_led.png").read_bytes().startswith(b"\x89PNG")


@needs_ngspice
def test_a_difference_over_the_tolerance_is_exit_1(led):
    done = cli("fit", led, "--tolerance", "1e-15", "--no-plot", "--json")
    assert done.code == 1 and done.json["check"]["passed"] is False
    assert "CHECK FAILED" in Path("led.sub").read_text()


@pytest.mark.parametrize(
    ("simulator", "code"), [("auto", 0), ("none", 0), ("ltspice", 3), ("ngspice", 3)]
)
def test_without_a_simulator_the_model_is_delivered_unchecked(led, no_simulator, simulator, code):
    done = cli("fit", led, "--simulator", simulator, "--no-plot")
    assert (
        done.code == code and "UNCHECKED" in done.out and "UNCHECKED" in Path("led.sub").read_text()
    )


def test_the_plot_shows_left_out_points_hollow_and_names_as_text():
    write_csv("$^_$ 二.csv", np.where(np.arange(25) == 9, 3.4, VOLTS))
    result = ltfit.fit("*.csv", simulator="none", bin_current=0.35)
    log, linear, residuals = result.figure().axes
    (hollow,) = (line for line in log.lines if line.get_label() == "Left out")
    assert hollow.get_xdata().tolist() == [3.4] and hollow.get_markerfacecolor() == "none"
    assert (log.get_yscale(), linear.get_yscale()) == (
        "log",
        "linear",
    ) and "mV" in residuals.get_ylabel()
    assert [path.suffix for path in result.save()] == [".sub", ".png"]


def test_somebody_elses_picture_is_kept(led):
    Path("led.png").write_bytes(b"the datasheet")
    for _ in range(2):
        cli("fit", led, "--simulator", "none")
    assert [path.read_bytes() for path in Path().glob("led.old*")] == [b"the datasheet"]
