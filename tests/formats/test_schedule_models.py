"""MPS and LP files of ``gscp/3`` instances."""

import highspy
import pytest

from gscp_tui import from_dict, save
from tests.schedule_oracle import Judge, schedule


def test_highs_reads_them_and_finds_the_optimum(tmp_path):
    kinds = set()
    for seed in range(80):
        best = Judge(document := schedule(seed, most_pairs=10)).best()
        for name in ("model.mps", "model.lp"):
            save(from_dict(document), tmp_path / name, overwrite=True)
            highs = highspy.Highs()
            highs.silent()
            highs.setOptionValue("mip_rel_gap", 0)
            assert highs.readModel(str(tmp_path / name)) == highspy.HighsStatus.kOk, seed
            highs.run()
            is_solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
            assert is_solved == (best is not None), seed
            assert not is_solved or highs.getObjectiveValue() == pytest.approx(float(best[1])), seed
            model = highs.getLp()
            assert set(model.integrality_) == {highspy.HighsVarType.kInteger}, seed
            kinds |= {each.rstrip("_0123456789") for each in (*model.col_names_, *model.row_names_)}
    assert kinds >= {"short", "hire", "over", "under", "max", "total", "busy", "daily", "target"}
    assert kinds >= {"max_hours", "min_hours"}
