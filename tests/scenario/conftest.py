"""Ways to load the bundled two-unit case with a few words changed."""

import pytest

from pfdroop.errors import InputError
from pfdroop.scenario import case_text, parse_scenario


@pytest.fixture(scope="session")
def two_units():
    """The case's text without its comments."""
    lines = (line.partition("#")[0].rstrip() for line in case_text("two-units").splitlines())
    return "".join(f"{line}\n" for line in lines if line)


@pytest.fixture(scope="session")
def edited(two_units):
    """Load the case with the first occurrence of each key of `changes` replaced."""

    def load(changes=None, *, top="", end=""):
        text = two_units
        for old, new in (changes or {}).items():
            assert old in text
            text = text.replace(old, new, 1)
        return parse_scenario(f"{top}\n{text}{end}" if top else text + end, "my.toml")

    return load


@pytest.fixture(scope="session")
def refusal(edited):
    """The message with which the edited case is refused."""

    def message(*args, **kwargs):
        with pytest.raises(InputError) as caught:
            edited(*args, **kwargs)
        assert str(caught.value).startswith("my.toml")
        return str(caught.value)

    return message
