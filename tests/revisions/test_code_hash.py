"""The hash of a user's file follows its code, and nothing else."""

import ast
import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from globopt.fingerprint import code_hash

SOURCE = '''\
"""A module."""
import math

class Walk:
    step: float = 0x10
    """An attribute's docstring."""

    def __call__(self, x, *rest, scale=None, **more):
        """A method."""
        if x is None:
            return {**more, "é": f"{x!r:>{scale}.3f} and {rest}" " more"}
        for k in range(3):
            x += math.sin(k) * 2
        return [y for y in rest if y][1:], lambda: -1.0
'''


@pytest.fixture(scope="module")
def hash_of(tmp_path_factory):
    folder, numbers = tmp_path_factory.mktemp("code"), itertools.count()

    def of(source):
        path = folder / f"{next(numbers)}.py"
        path.write_bytes(source.encode())
        return code_hash(path)

    return of


@given(places=st.sets(st.integers(0, SOURCE.count("\n") - 1)), end=st.sampled_from(["\n", "\r\n"]))
def test_comments_and_line_ends_change_nothing(hash_of, places, end):
    lines = [line + "  # why\n" * (k in places) for k, line in enumerate(SOURCE.splitlines())]
    assert hash_of(end.join(lines)) == hash_of(SOURCE)


def test_docstrings_and_layout_change_nothing(hash_of):
    assert hash_of(ast.unparse(ast.parse(SOURCE))) == hash_of(SOURCE)
    assert hash_of(SOURCE.replace('"""A method."""', "").replace("A module", "B")) == hash_of(
        SOURCE
    )


def test_each_edit_to_the_code_gives_another_hash(hash_of):
    edits = [
        *(("0x10", "16.0"), ("0x10", "'16'"), ("is None", "is not None"), ("!r", "!s")),
        *((".3f", ".4f"), (" more", " less"), ("[1:]", "[:1]"), ("sin", "cos"), ("* 2", "/ 2")),
        *(("        return [", "            return ["), ("*rest, scale", "rest, scale"), ("", "")),
    ]
    assert len({hash_of(SOURCE.replace(*edit)) for edit in edits}) == len(edits)


def test_a_file_that_is_no_python_is_hashed_as_it_is(hash_of):
    assert hash_of("print 1") != hash_of("print 2")


def test_every_python_gives_the_same_hash(hash_of):
    assert hash_of(SOURCE) == "9ff5141cca36"
