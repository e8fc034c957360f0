import pytest
from fastapi import Request

from api.places import network_of
from domain.settings import Settings


@pytest.mark.parametrize(
    ("forwarded_for", "network"),
    [
        ("198.51.100.7, 203.0.113.5", "203.0.113.5/32"),
        ("203.0.113.5:4711", "203.0.113.5/32"),
        ("::ffff:203.0.113.5", "203.0.113.5/32"),
        ("[2001:db8::1]:4711", "2001:db8::/56"),
        ("unknown", "127.0.0.1/32"),
    ],
)
def test_a_callers_network_is_read_however_the_proxy_writes_it(forwarded_for, network):
    headers = [(b"x-forwarded-for", forwarded_for.encode())]
    request = Request({"type": "http", "client": ("127.0.0.1", 1), "headers": headers})

    assert network_of(request, Settings(trusted_proxies="127.0.0.1/32")) == network
