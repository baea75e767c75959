import pytest

from tests.sites import STRATEGIES


@pytest.fixture(params=STRATEGIES)
def strategy(request):
    return request.param
