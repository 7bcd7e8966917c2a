import pytest

from tests.support.commands import table_of


@pytest.mark.slow
def test_barkalov_gergel2016(globopt_command):
    ended = globopt_command("experiment=barkalov_gergel2016 problem.count=2 budget=3000")
    for number in (3, 4, 7, 9, 11, 12):
        cells = table_of(ended, f"table_{number}")
        assert cells.printed.notna().all()
        assert cells.ours.notna().all()
    verdicts = table_of(ended, "verdicts").set_index("Claim").Verdict
    assert "runs missing" not in set(verdicts)
    assert set(verdicts.filter(like="the mean iterations")) == {"inconclusive"}  # on 2 problems
    assert table_of(ended, "table_4").ours[0] == (585 + 3000) / 2
