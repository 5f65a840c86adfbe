import pytest

from pyscucgas import importers
from pyscucgas.errors import InputError


@pytest.fixture
def convert(tmp_path):
    """Import texts as files with no telling extension. Gives the case, and its notes as one text."""

    def convert(hours=None, step_minutes=60, **texts):
        for option, text in texts.items():
            (tmp_path / option).write_bytes(text if isinstance(text, bytes) else text.encode())
        files = {option: tmp_path / option for option in texts}
        imported = importers.convert(hours=hours, step_minutes=step_minutes, **files)
        return imported.case, "\n".join(imported.full_notes)

    return convert


@pytest.fixture
def refusal(convert):
    """The message with which an import fails."""

    def refusal(**options):
        with pytest.raises(InputError) as error:
            convert(**options)
        return str(error.value)

    return refusal
