"""Code that is given as an object is named by what it does, and by all that it refers to."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from globopt.runner.definitions import Definitions
from globopt.store.revision_changes import revision_changes

IMPORTS = """
import collections, dataclasses, enum, functools, re, threading, typing
import numba, numpy as np, pandas as pd, scipy.optimize, scipy.stats
from globopt.problems import Problem, gkls, linear_program
from globopt.solvers.agp import Agp
"""
COMPILED = (Path(__file__).parents[2] / "docs/mine/my_compiled_solver.py").read_text("utf-8")
# In each, `solve` depends on the number that stands for @@.
CELLS = {
    "body": "def solve(): return @@",
    "lambda": "solve = lambda: @@",
    "default": "def solve(step=@@): return step",
    "keyword default": "def solve(*, step=@@): return step",
    "constant": "STEP = @@\ndef solve(): return STEP",
    "helper's helper": "def a(): return @@\ndef b(): return a()\ndef solve(): return b()",
    "later helper": "def solve(): return helper()\ndef helper(): return @@",
    "recursion": "def a(n): return b(n)\ndef b(n): return a(n - @@)\ndef solve(): return a(9)",
    "comprehension": "K = @@\ndef solve(): return [(lambda: K)() for _ in 'ab']",
    "inner class": "K = @@\ndef solve():\n class A:\n  k = K\n return A",
    "closure": "def make(k): return lambda: k\nsolve = make(@@)",
    "partial": "solve = functools.partial(lambda k: k, k=@@)",
    "attribute": "def solve(): return solve.k\nsolve.k = @@",
    "method": "class solve:\n def ask(self): return @@",
    "parent": "class A:\n k = @@\nclass solve(A):\n def __init__(self): super().__init__()",
    "property": "class solve:\n @property\n def k(self): return @@",
    "cached": "class solve:\n @functools.cached_property\n def k(self): return @@",
    "static": "class solve:\n @staticmethod\n def k(): return @@",
    "class method": "class solve:\n @classmethod\n def k(cls): return @@",
    "slots": "class A:\n __slots__ = ['k']\na = A()\na.k = @@\ndef solve(): return a",
    "bound method": "class A:\n def f(self): return self.k\na = A()\na.k = @@\nsolve = a.f",
    "dataclass": "@dataclasses.dataclass\nclass solve:\n k: int = @@",
    "named tuple": "class A(typing.NamedTuple):\n k: int\na = A(@@)\ndef solve(): return a",
    "enum": "class A(enum.Enum):\n K = @@\ndef solve(): return A.K",
    "array": "A = np.zeros(5000)\nA[2500] = @@\ndef solve(): return A",
    "masked": "A = np.ma.array([1, 2, 3], mask=np.arange(3) == @@)\ndef solve(): return A",
    "frame": "A = pd.DataFrame({'a': ['x'], 'b': [@@]})\ndef solve(): return A",
    "generator": "A = np.random.default_rng(@@)\ndef solve(): return A.random()",
    "its method": "draw = np.random.default_rng(@@).random\ndef solve(): return draw()",
    "distribution": "A = scipy.stats.norm(@@).pdf\ndef solve(): return A(0)",
    "set": "A = {'a', 'b', 'c', '@@'}\ndef solve(): return 'd' in {'e', 'f', 'g'} or A",
    "cycle": "A = [@@]\nA.append(A)\ndef solve(): return A",
    "containers": "A = collections.defaultdict(list, a=collections.deque([@@]))\nsolve = lambda: A",
    "pattern": "A = re.compile('@@')\nL = threading.Lock()\ndef solve(): return A, L",
    "cache": "@functools.cache\ndef a(): return @@\ndef solve(): return a()",
    "vectorize": "a = np.vectorize(lambda x: x + @@)\ndef solve(): return a(1)",
    "decorator": "import contextlib\n@contextlib.contextmanager\ndef solve(): yield @@",
    "njit": "@numba.njit\ndef a(): return @@\ndef solve(): return a()",
    "alias": "a = [np.sin, np.cos, np.tan][@@]\ndef solve(): return a(1)",
    "subclass": "class solve(Agp):\n def topology(self, p): return @@",
    "compiled solver": COMPILED.replace("-1 / 4", "-@@ / 4") + "solve = OneFifth",
    "problem": "solve = [Problem(lambda x: 0, [(0, @@)])]",
    "gkls": "solve = [gkls(2, index=@@)]",
    "program": "solve = [linear_program([1, @@], bounds=[(0, 1)] * 2)]",
}


def read(text):
    namespace = {"__name__": "__main__"}
    exec(IMPORTS + text, namespace)
    definitions = Definitions()
    definitions.add("solve", namespace["solve"])
    return definitions


def hashes(text):
    definitions = read(text)
    assert not definitions.unreadable
    return dict(definitions.revisions("solver"))


@pytest.mark.parametrize("cell", CELLS.values(), ids=CELLS)
def test_a_change_is_seen_and_a_repeat_is_not(cell):
    first = hashes(cell.replace("@@", "1"))
    assert hashes("\n\nunrelated = 5\n" + cell.replace("@@", "1")) == first
    assert hashes(cell.replace("@@", "2")) != first


def test_every_process_gives_the_same_hashes():
    script = (
        "from test_definitions import CELLS, hashes\n"
        "for name, cell in CELLS.items(): print(name, hashes(cell.replace('@@', '1')))"
    )
    environment = os.environ | {"PYTHONHASHSEED": "1"}
    command, folder = [sys.executable, "-c", script], Path(__file__).parent
    printed = subprocess.check_output(command, cwd=folder, env=environment, text=True)
    own = [f"{name} {hashes(cell.replace('@@', '1'))}" for name, cell in CELLS.items()]
    assert printed.splitlines() == own


def test_comments_docstrings_and_layout_do_not_count():
    plain = "class solve:\n def f(self, x):\n  try:\n   return g(x, 1)\n  except E:\n   return 2"
    noted = (
        "class solve:\n 'A class.'\n\n def f(self, x: int):\n  'A method.'\n  # why\n  try:\n"
        "   return g(\n    x,\n    1,\n   )\n  except E:\n   return 2"
    )
    assert hashes(noted) == hashes(plain)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("a - b", "b - a"),
        ("a < b", "a <= b"),
        ("1", "1.0"),
        ("1", "True"),
        ("0.0", "-0.0"),
        ("f(a=1)", "f(b=1)"),
        ("a.x", "a.y"),
        ("a and b", "a or b"),
    ],
)
def test_expressions_that_are_nearly_alike(one, other):
    assert hashes(f"solve = lambda a, b: {one}") != hashes(f"solve = lambda a, b: {other}")


def test_what_a_try_covers_counts():
    inside = "def solve():\n try:\n  a()\n  b()\n except E:\n  return"
    outside = "def solve():\n a()\n try:\n  b()\n except E:\n  return"
    assert hashes(inside) != hashes(outside)


DATA = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text("a ',", max_size=3),
    lambda inner: st.lists(inner) | st.tuples(inner) | st.dictionaries(st.integers(), inner),
    max_leaves=5,
)


@given(DATA, DATA)
def test_data_have_the_same_hash_only_if_they_read_the_same(one, other):
    first, second = Definitions(), Definitions()
    first.add("data", one)
    second.add("data", other)
    assert (first.revisions("") == second.revisions("")) == (repr(one) == repr(other))


def test_the_global_that_changed_is_named():
    cell = "STEP = {}\ndef helper(): return STEP\ndef solve(): return helper()"
    changes = revision_changes(hashes(cell.format(1)), hashes(cell.format(2)))
    assert list(changes) == ["STEP has changed"]


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("A = (k for k in 'ab')\ndef solve(): return next(A)", "a generator in A"),
        ("def solve(): return globals()['A']", "a call of globals in solve"),
        ("a = np.frompyfunc(lambda x: x, 1, 1)\ndef solve(): return a(1)", "a ufunc in a"),
    ],
)
def test_what_cannot_be_read_is_never_taken_for_unchanged(cell, words):
    assert read(cell).unreadable == [words]
    assert read(cell).revisions("solver") != read(cell).revisions("solver")


@pytest.mark.parametrize(
    "cell",
    [
        "import my_steps\ndef solve(): return my_steps.step()",
        "from my_steps import step\ndef solve(): return step()",
        "def solve():\n from my_steps import step\n return step()",
    ],
)
def test_a_module_of_the_users_counts_as_it_is_in_memory(cell, tmp_path, monkeypatch):
    (tmp_path / "my_steps.py").write_text("STEP = 1\ndef step(): return STEP")
    monkeypatch.syspath_prepend(tmp_path)
    try:
        first = hashes(cell)
        assert "module my_steps" in first
        assert hashes(cell) == first
        sys.modules["my_steps"].STEP = 2
        assert list(revision_changes(first, hashes(cell))) == ["my_steps.STEP has changed"]
    finally:
        sys.modules.pop("my_steps", None)
