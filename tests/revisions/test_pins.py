"""A change of behaviour needs a new revision, or stored runs of the old would be reused."""

import subprocess
from importlib import import_module

import pytest
import yaml

from tests.support.paths import CHECKOUT
from tests.support.pins import (
    CASES,
    PINS,
    counts_of,
    depends_on_libraries,
    key_of,
    pin_of,
    pins_in,
)

ADD_PINS = "run `python -m tests.support.pins`, and commit the lines that it adds"


@pytest.mark.parametrize("case", CASES)
def test_the_same_revisions_give_the_same_counts(case):
    fresh, stored = pin_of(case), pins_in(PINS.read_text("utf-8"))
    loosely = key_of(fresh, with_libraries=False)
    pins = [pin for pin in stored if key_of(pin, with_libraries=False) == loosely]
    assert pins, (
        f"These settings and revisions have no pin: {ADD_PINS}. If you have added an option, "
        "first give it a line in store/later_options.py, so that it renames no stored run."
    )
    exact = [pin for pin in pins if key_of(pin) == key_of(fresh)]
    agrees = counts_of(fresh) in map(counts_of, exact[:1] or pins)
    if not agrees and not exact and depends_on_libraries(case):
        pytest.skip("another version of a library gives other counts, and names other runs")
    assert agrees, (
        f"It gives {counts_of(fresh)}, and gave {counts_of((exact or pins)[0])}. If that is meant, "
        f"raise the revision of what you changed, one of {', '.join(fresh['revisions'])}. It is in "
        f"the part's class or in globopt/revisions.py. Then {ADD_PINS}. Never edit a pin."
    )


def test_no_pin_has_been_edited():
    """Git still has the line that an edit replaced, so the same revisions then have two counts."""
    command = ["git", "log", "--patch", "--format=", "--", PINS]
    if not (CHECKOUT / ".git").exists():
        pytest.skip("not a clone")
    log = subprocess.run(command, cwd=CHECKOUT, capture_output=True, text=True, check=True).stdout
    added = "\n".join(line[1:] for line in reversed(log.splitlines()) if line.startswith("+{"))
    first, edited = {}, []
    for pin in pins_in(added):
        first.setdefault(key_of(pin), counts_of(pin))
    for pin in pins_in(PINS.read_text("utf-8")):
        if first.setdefault(key_of(pin), counts_of(pin)) != counts_of(pin):
            edited.append(pin["case"])
    assert not edited, f"Restore the pins of {edited}, raise a revision, and {ADD_PINS}."


@pytest.mark.parametrize("group", ["solver", "problem", "backend", "cost", "target"])
def test_every_built_in_part_states_its_own_revision(group):
    files = [yaml.safe_load(path.read_bytes()) for path in CHECKOUT.glob(f"conf/{group}/*.yaml")]
    targets = {file.get(group, file).get("_target_") for file in files} - {None}
    assert targets
    for module, _, name in (target.rpartition(".") for target in targets):
        assert vars(getattr(import_module(module), name)).get("revision", 0) >= 1, name
