"""The examples in Python run, and print what their pages say. Those of one page run in order."""

import re
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
PAGES = [ROOT / "README.md", ROOT / "python/README.md", *ROOT.glob("docs/**/*.md")]
EXAMPLES = {
    str(page.relative_to(ROOT)): "\n".join(re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.M | re.S))
    for page in PAGES
}


@pytest.mark.parametrize("page", [page for page, code in EXAMPLES.items() if "softmeans" in code])
def test_page(page, python, tmp_path):
    code = EXAMPLES[page]
    for path in (ROOT / "node_modules/vega-datasets/data").iterdir():
        if path.name in code:
            shutil.copy(path, tmp_path)
    assert python(code).splitlines() == re.findall(r"# → (.*)", code)
