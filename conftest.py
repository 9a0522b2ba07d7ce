"""What the examples in the package's docstrings share."""

import pytest

from icemill.rules.classes import ICE_CLASSES


@pytest.fixture(autouse=True, scope="session")
def _ice_classes_in_examples(doctest_namespace):
    doctest_namespace["ICE_CLASSES"] = ICE_CLASSES
