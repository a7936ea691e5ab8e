import pytest

from pfdroop import doctor
from pfdroop.compiler.store import cache_path


def by_subject():
    return {finding.subject: finding for finding in doctor()}


def test_doctor_runs_the_embedded_compiler_and_reports_a_wrong_omc_home(tmp_path, monkeypatch):
    monkeypatch.setenv("OPENMODELICAHOME", str(tmp_path))
    found = by_subject()
    assert found["embedded"].state == "ok"
    assert "rumoca 0.10.2" in found["embedded"].detail
    assert str(cache_path()) in found["cache"].detail
    assert found["openmodelica"].state == "failed"
    assert "Install OpenModelica" in found["openmodelica"].detail


def test_doctor_reports_a_library_that_does_not_compile(tmp_path, monkeypatch):
    (tmp_path / "package.mo").write_text("package PFDroop end PFDroop;")
    monkeypatch.setenv("PFDROOP_LIBRARY", str(tmp_path))
    monkeypatch.setenv("OPENMODELICAHOME", str(tmp_path))
    assert by_subject()["embedded"].state == "failed"


@pytest.mark.openmodelica
def test_doctor_runs_openmodelica():
    finding = by_subject()["openmodelica"]
    assert finding.state == "ok"
    assert "built, ran and checked" in finding.detail
