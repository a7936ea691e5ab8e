"""The templates of the files that describe a compiled model."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined


def c_string(text: str) -> str:
    """A C string literal in plain ASCII that holds `text` as UTF-8."""
    plain = (
        chr(b) if 32 <= b < 127 and chr(b) not in '"\\?' else f"\\{b:03o}" for b in text.encode()
    )
    return '"' + "".join(plain) + '"'


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("pfdroop.compiler.embedded"),
        autoescape=lambda name: not (name or "").endswith(".h.jinja"),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["c_string"] = c_string
    return environment


def render(template: str, **values: object) -> str:
    """Fill the template `templates/<template>.jinja`."""
    return _environment().get_template(f"{template}.jinja").render(values)
