import pytest

import gscp_tui


def test_a_path_in_place_of_an_instance_points_to_load(tmp_path):
    with pytest.raises(TypeError, match="load"):
        gscp_tui.solve("sample:interpreters")
    with pytest.raises(TypeError, match="load"):
        gscp_tui.save(tmp_path / "out.json", gscp_tui.load("sample:interpreters"))
