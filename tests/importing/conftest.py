import pytest

from tests.importing.samples import write_csv
from vpp_desk.core.findings import Refused, errors_in
from vpp_desk.importing.choices import Choices
from vpp_desk.services.importing.files import import_files


@pytest.fixture
def take(portfolio, tmp_path, english):
    """Imports rows (as a CSV file) or a path, and returns the codes of the findings."""

    def importing(*files, sheets=(), **choices):
        paths = [write_csv(tmp_path / f"{n}.csv", f) if isinstance(f, list) else f for n, f in enumerate(files)]
        return [finding.code for finding in import_files(portfolio, paths, Choices(**choices), sheets).findings]

    return importing


@pytest.fixture
def refusal(take, portfolio):
    """The errors of an import that must be refused, and must leave no trace."""

    def refusing(*files, **choices):
        before = portfolio.version()
        with pytest.raises(Refused) as raised:
            take(*files, **choices)
        assert portfolio.version() == before
        return "\n".join(map(str, errors_in(raised.value.findings)))

    return refusing
