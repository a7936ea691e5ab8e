import pandas as pd

from pfdroop.report.table_file import write_csv


def test_a_heading_is_never_a_formula(tmp_path):
    write_csv(pd.DataFrame({"=1+1.p_mw": [-1.5], 'a,"b"': [1 / 3]}), tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text() == '\'=1+1.p_mw,"a,""b"""\n-1.5,0.333333333333\n'
