import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import pfdroop
from pfdroop import InputError, verify

VENDORS = Path(__file__).parents[1] / "vendors"
VENDOR_FLAGS = (
    "--rating-mva 100 --p-set-mw 50 --p-min-mw 0 --p-max-mw 110 --droop 0.05 --frequency-hz 50 "
    "--input Pac:W --output speed:pu --absolute --set Pref=5e7"
)


def failed_tests(result):
    return {test["key"] for test in result["tests"] if not test["passed"]}


def criteria(result):
    return {(t["key"], each["name"]): each for t in result["tests"] for each in t["criteria"]}


def failed_criteria(result):
    return {key for key, each in criteria(result).items() if each["passed"] is False}


def command(*arguments, cwd):
    words = [sys.executable, "-m", "pfdroop", "verify", *map(str, arguments)]
    return subprocess.run(words, cwd=cwd, capture_output=True, text=True, check=False)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fmus")

    def build(name):
        files = list(VENDORS.glob(f"{name}.mo"))
        return pfdroop.build(name, folder, files=files, compiler="embedded")

    return build


@pytest.fixture(scope="module")
def flawed(built):
    """The result for each flaw, against a nameplate with a droop of 5%."""
    flaws = {
        "saturating": {"authority": 0.05},
        "unclamped": {"antiWindup": 0},
        "steep": {"droop": 0.3},
        "heavy": {"inertia": 30},
        "reversed": {"droop": -0.05, "authority": 0},
    }
    return {
        name: verify(built("Flawed"), entry={"droop": 0.05, "fmu_parameters": parameters})
        for name, parameters in flaws.items()
    }


def test_our_controller_passes_with_no_flag_and_gets_both_files(built, tmp_path):
    done = command(built("ProjectionFreeDroop"), cwd=tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "All 8 tests passed" in done.stdout
    assert "no certification" in done.stdout
    folder = tmp_path / "results/ProjectionFreeDroop-conformance"
    assert {file.name for file in folder.iterdir()} == {"conformance.html", "conformance.json"}
    result = json.loads((folder / "conformance.json").read_text("utf-8"))
    assert (result["format"], result["passed"], result["notes"]) == (1, True, [])
    assert (folder / "conformance.html").read_text("utf-8").count('<div class="chart">') == 10
    measured = {key: each["value"] for key, each in criteria(result).items()}
    assert measured["slope", "Measured droop"] == pytest.approx(5, abs=1e-4)
    assert measured["ramp", "Largest power"] == pytest.approx(0.5 + 1 / 50 / 0.05, abs=1e-3)
    # The droop's part, and k*(rho + 30 s)*0.05 pu from the limiter.
    lowest_hz = 50 - 2.5 * 0.55 - 40.95 * 31.02 * 0.05 / 6.283185
    assert measured["windup", "Overloaded alone: lowest frequency"] == pytest.approx(
        lowest_hz, abs=0.05
    )


def test_plain_droop_fails_wherever_a_limit_is_asked_for(built):
    result = verify(built("PlainDroop"))
    assert failed_tests(result) == {"limits", "windup", "sharing"}
    distance = criteria(result)["limits", "Distance from the upper limit"]
    assert distance["value"] == pytest.approx(0.2, abs=1e-4)
    assert "states no limits" in result["notes"][0]


def test_the_limiter_that_is_given_flaws_passes_without_them(built):
    assert verify(built("Flawed"))["passed"]


def test_an_integrator_that_winds_up_in_an_overload_fails(flawed):
    assert ("windup", "Its excess over that after 10 s") in failed_criteria(flawed["saturating"])


def test_an_integrator_that_winds_up_while_idle_fails(flawed):
    assert ("windup", "Time to settle on the other limit") in failed_criteria(flawed["unclamped"])


def test_a_slope_that_is_wrong_by_a_twentieth_fails(built):
    entry = {"droop": 0.05, "fmu_parameters": {"droop": 0.0525}}
    error = criteria(verify(built("ProjectionFreeDroop"), entry=entry))[
        "slope", "Error of the slope"
    ]
    assert (error["value"], error["passed"]) == (pytest.approx(5, abs=0.01), False)


def test_every_criterion_can_fail(flawed):
    judged = {key for key, each in criteria(flawed["steep"]).items() if each["passed"] is not None}
    assert judged == set().union(*map(failed_criteria, flawed.values()))


def test_a_battery_that_is_set_past_its_limit_passes_at_60_hz(built):
    entry = {"rating_mva": 20, "p_set_mw": -21, "p_min_mw": -20, "p_max_mw": 20}
    result = verify(built("ProjectionFreeDroop"), entry=entry, frequency_hz=60)
    assert failed_criteria(result) == set()
    assert result["passed"]


def test_a_vendors_fmu_is_mapped_by_flags_and_a_failure_exits_with_1(built, tmp_path):
    done = command(built("Vendor"), "--out", tmp_path, *VENDOR_FLAGS.split(), cwd=tmp_path)
    assert done.returncode == 1, done.stderr
    assert failed_criteria(json.loads((tmp_path / "conformance.json").read_text("utf-8"))) == {
        ("limits", "Distance from the lower limit"),  # it has none
        ("limits", "Time to settle on a limit"),
        ("windup", "Time to settle on the other limit"),
    }


@pytest.mark.parametrize(("fault", "message"), [("crash", "crashed 0.25"), ("hang", "hung 0.25")])
def test_a_crash_or_a_hang_fails_the_test_with_its_message(tmp_path, monkeypatch, fault, message):
    from pfdroop.studies import conformance

    script = shutil.copy(VENDORS / "python_controller.py", tmp_path)
    subprocess.run(
        [sys.executable, "-m", "pythonfmu", "build", "-f", script], cwd=tmp_path, check=True
    )
    entry = (
        'fmu = "VendorDroop.fmu"\nfmu_power = { name = "Pmeas", unit = "kW" }\n'
        'fmu_frequency = { name = "fref", unit = "Hz", absolute = true }\n'
        f'fmu_parameters = {{ Pref = 50000, HzPerKw = 2.5e-5, fault = "{fault}" }}\n'
    )
    scenario = tmp_path / "grid.toml"
    text = pfdroop.example("two-units").replace("[[converter]]\n", f"[[converter]]\n{entry}", 1)
    scenario.write_text(text, "utf-8")
    every = conformance.procedures
    monkeypatch.setattr(conformance, "procedures", lambda plate: every(plate)[:1])
    result = verify(tmp_path / "VendorDroop.fmu", tmp_path, scenario=scenario, timeout_s=3)
    (test,) = result["tests"]
    assert result["nameplate"]["p_min_mw"] == -100
    assert not result["passed"]
    assert test["failure"].startswith(f"The FMU VendorDroop.fmu {message}")
    assert test["failure"] in (tmp_path / "conformance.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("Vendor", {}, "Give --p-set-mw, --p-min-mw, --p-max-mw, --droop, --frequency-hz"),
        ("Vendor", {"scenario": "ieee9"}, "one of: vsc1, vsc2, vsc3"),
        ("Vendor", {"scenario": "ieee9", "converter": "vsc9"}, "no converter"),
        ("Vendor", {"scenario": "ieee9", "converter": "vsc1"}, "Its inputs: Pac"),
        ("PlainDroop", {"converter": "vsc1"}, "Add --scenario"),
        ("PlainDroop", {"entry": {"droop": -1}}, "droop.*greater than 0"),
        ("PlainDroop", {"entry": {"fmu_parameters": {"drop": 1}}}, "Did you mean"),
        ("PlainDroop", {"step": float("nan")}, "The step must be"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(built, tmp_path, name, options, cause):
    with pytest.raises(InputError, match=cause):
        verify(built(name), tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [((), "No such file"), (("--input", "P"), "a name and a unit"), (("--set", "k"), "a value")],
)
def test_bad_input_exits_with_2(tmp_path, flags, cause):
    done = command("missing.fmu", *flags, cwd=tmp_path)
    assert (done.returncode, cause in done.stderr) == (2, True), done.stderr
