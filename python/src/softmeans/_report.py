from __future__ import annotations

import html
import os
from pathlib import Path


class Report:
    """The plots and the description of a model's clusters, as one HTML page. A notebook shows it."""

    def __init__(self, page: str) -> None:
        #: The page. It needs no network, and holds the values and names of some of the rows.
        self.html = page

    def save(self, path: str | os.PathLike[str]) -> None:
        Path(path).expanduser().write_text(self.html, "utf-8")

    def __repr__(self) -> str:
        return '<softmeans.Report: a notebook shows it, and save("report.html") writes it>'

    def _repr_html_(self) -> str:
        # The frame keeps the page's styles and script apart from the notebook's.
        return (
            f'<iframe title="Report of the clusters" sandbox="allow-scripts allow-downloads" '
            f'srcdoc="{html.escape(self.html)}" '
            'style="width: 100%; height: 800px; border: 0; resize: vertical"></iframe>'
        )
