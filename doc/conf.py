"""Sphinx settings. The manual builds without a network."""

import doctest
import warnings
from pathlib import Path

from matplotlib.sphinxext.plot_directive import PlotDirective
from sphinx.util.docutils import SphinxDirective

import nx_planar_emulator

project = "nx-planar-emulator"
copyright = "2026, the nx-planar-emulator developers"
release = nx_planar_emulator.__version__

extensions = [
    "matplotlib.sphinxext.plot_directive",
    "myst_parser",
    "numpydoc",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.doctest",
    "sphinx_gallery.gen_gallery",
]
exclude_patterns = ["_build", "examples"]
default_role = "py:obj"
autodoc_typehints = "none"
numpydoc_show_class_members = False
warnings.filterwarnings("ignore", "Unknown section Backends")  # NetworkX's dispatcher appends it
templates_path = ["_templates"]
doctest_global_setup = "import networkx as nx, numpy as np, nx_planar_emulator as nxp"

plot_formats = [("png", 110)]
plot_html_show_formats = plot_html_show_source_link = False
sphinx_gallery_conf = {
    "examples_dirs": "examples",
    "gallery_dirs": "auto_examples",
    "within_subsection_order": "FileNameSortKey",
    "download_all_examples": False,
    "write_computation_times": False,
}

html_theme = "pydata_sphinx_theme"
html_title = project
html_show_sourcelink = False
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_theme_options = {"header_links_before_dropdown": 4}


class Results(SphinxDirective):
    """A table that the benchmarks wrote."""

    required_arguments = 1

    def run(self):
        file = self.env.srcdir / "results" / f"{self.arguments[0]}.csv"
        self.env.note_dependency(file)
        opening = [".. csv-table::", ":header-rows: 1", ":class: results", ""]
        return self.parse_text_to_nodes(
            "\n   ".join(opening + file.read_text("utf-8").splitlines())
        )


class DoctestFigure(PlotDirective):
    """The figure that a page's ``>>>`` lines have drawn since the page's previous such figure.

    The figure thus comes from the very code that the reader sees and that the doctest build checks.
    """

    def run(self):
        # self.lineno also counts the lines that earlier figures have inserted.
        file, line_number = self.state_machine.get_source_and_line(self.lineno)
        lines_above = Path(file).read_text("utf-8").splitlines()[: line_number - 1]
        since_previous_figure = "\n".join(lines_above).split(f".. {self.name}::")[-1]
        if "plt.subplots(" not in since_previous_figure:
            raise self.error("No code above this directive starts a figure with plt.subplots.")
        self.content = doctest.script_from_examples(since_previous_figure).splitlines()
        self.options["context"] = "close-figs"  # keeps the variables, and drops earlier figures
        return super().run()


def setup(app):
    app.add_directive("doctest-figure", DoctestFigure)
    app.add_directive("results", Results)
