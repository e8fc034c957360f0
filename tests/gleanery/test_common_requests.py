"""Each common request, through one of the three clients. A drill uses the other two."""

import pytest

from tests.support.common_requests import ONE_WAY_EACH, CommonRequests

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(("name", "way"), ONE_WAY_EACH)
class TestACommonRequest(CommonRequests):
    pass
