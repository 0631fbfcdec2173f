"""For `panel serve app`. `faco app` serves the same pages."""

from faco_app.shell import build_app

build_app().servable()
