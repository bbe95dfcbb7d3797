"""Names the code that makes forecasts."""

import hashlib
from functools import cache
from importlib.metadata import version
from importlib.resources import files

from reports.site import package_files


@cache
def code_version() -> str:
    """The release and a digest of the models, since a model can be edited or added between releases."""
    digest = hashlib.sha256()
    for _, file in package_files(files("models")):
        digest.update(file.read_bytes())
    return f"{version('casecast')}+{digest.hexdigest()[:8]}"
