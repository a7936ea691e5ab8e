import fmpy
import pytest
from fmpy.validation import validate_fmu

from pfdroop import CompilerError, InputError, build

pytestmark = pytest.mark.filterwarnings("ignore::pfdroop.PFDroopWarning")

BLOCK = """block Controller "Droop behind a lag, für Übungen"
  extends PFDroop.Interfaces.PartialController(PSet=0.5, droop=0.05, fNominal=50);
  parameter Real T = 0.2;
equation
  T*der(dOmega) = omega0*droop*(PSet - P) - dOmega;
end Controller;
"""
PACKAGE = f"package My\n{BLOCK}end My;\n"


def response(file):
    """To P = 0.7 after 0.5 s, with T = 0.5 s."""
    assert validate_fmu(str(file)) == []
    settings = {"T": 0.5, "P": 0.7}
    rows = fmpy.simulate_fmu(
        str(file),
        fmi_type="ModelExchange",
        stop_time=0.5,
        start_values=settings,
        relative_tolerance=1e-9,
    )
    return rows["dOmega"][-1]


EXPECTED = pytest.approx(-1.9858653, abs=1e-6)  # -pi (1 - 1/e)


@pytest.mark.parametrize(
    "compiler", ["embedded", pytest.param("openmodelica", marks=pytest.mark.openmodelica)]
)
def test_a_users_controller_becomes_an_fmu(tmp_path, compiler):
    source = tmp_path / "my 'módels'" / "My.mo"
    source.parent.mkdir()
    source.write_text(PACKAGE, "utf-8")
    source.with_name("Broken.mo").write_text("not Modelica")
    file = build("My.Controller", tmp_path, files=[source], compiler=compiler)
    assert file.name == "My.Controller.fmu"
    assert response(file) == EXPECTED


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_as_windows_saves_it_builds_the_same(tmp_path, encoding):
    (tmp_path / "My.mo").write_text(PACKAGE, encoding, newline="\r\n")
    file = build("My.Controller", tmp_path, files=[tmp_path / "My.mo"], compiler="embedded")
    assert response(file) == EXPECTED


def test_a_package_folder_is_built_again_after_an_edit(tmp_path):
    folder = tmp_path / "My"
    folder.mkdir()
    (folder / "package.mo").write_text("package My end My;")
    for text, sign in ((BLOCK, 1), (BLOCK.replace("PSet - P", "P - PSet"), -1)):
        (folder / "Controller.mo").write_text(f"within My;\n{text}", "utf-8")
        file = build("My.Controller", tmp_path, files=[folder], compiler="embedded")
        assert sign * response(file) == EXPECTED


def test_a_class_of_the_library_needs_no_file(tmp_path):
    file = build("PFDroop.Examples.TwoUnits", tmp_path, compiler="embedded")
    assert validate_fmu(str(file)) == []


def test_mistakes_name_their_cause(tmp_path):
    source = tmp_path / "My.mo"
    with pytest.raises(InputError, match=r"My\.mo: No such file"):
        build("My.Controller", tmp_path, files=[source])
    source.write_text(PACKAGE.replace("= 0.2", "="), "utf-8")
    with pytest.raises(InputError, match="not the name of a Modelica class"):
        build('My); system("x"', tmp_path, files=[source])
    with pytest.raises(CompilerError, match=r"My\.mo:4: unexpected `;`"):
        build("My.Controller", tmp_path, files=[source], compiler="embedded")
