from nivellement.publishing.dictionary import data_dictionary
from tests.support import ROOT


def test_the_page_in_docs_is_current():
    page = ROOT / "docs" / "data-dictionary.md"
    assert page.read_text(encoding="utf-8") == data_dictionary(), "run `make dictionary`"


def test_an_input_column_shows_its_headers_its_unit_and_its_checks():
    row = next(line for line in data_dictionary().splitlines() if line.startswith("| `z_from_rad` | **"))
    assert "| **`z_from`**, `zenith_from`" in row
    assert "| number | rad |" in row
    assert "between 0° and 360°" in row
