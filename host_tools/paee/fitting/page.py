"""A fit's report: one HTML file that loads nothing and runs nothing."""

from base64 import b64encode
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from paee import __version__
from paee.fitting import summary
from paee.fitting.figures import svg_figures
from paee.fitting.fit import Fit


def report_html(fit: Fit) -> str:
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    template = environment.from_string(files(__package__).joinpath("page.html").read_text("utf-8"))
    light, dark = (
        {name: b64encode(svg).decode() for name, svg in svg_figures(fit, is_dark).items()}
        for is_dark in (False, True)
    )
    return template.render(
        fit=fit, summary=summary, pictures=light, dark_pictures=dark, version=__version__
    )
