"""Against a Redis that speaks only TLS, with a certificate from a throwaway authority."""

import pytest

import gapminer
from gapminer import GapMinerError
from gapminer.studies.jobs import broker
from tests.servers import Redis

HERE, ELSEWHERE = "127.0.0.1", "other.example.org"


@pytest.mark.parametrize(
    ("certified", "trusted", "query", "works"),
    [
        (HERE, True, "", True),
        (HERE, False, "", False),
        (ELSEWHERE, True, "", False),
        (HERE, False, "?ssl_ca_certs={ca}", True),
        (ELSEWHERE, False, "?ssl_ca_certs={ca}", False),
        (HERE, False, "?ssl_cert_reqs=CERT_REQUIRED&ssl_ca_certs={ca}", True),
        (ELSEWHERE, False, "?ssl_ca_certs={ca}&ssl_check_hostname=0", True),
        (HERE, False, "?ssl_check_hostname=false", False),
        (ELSEWHERE, False, "?ssl_cert_reqs=none", True),
    ],
)
def test_broker_and_backend_verify_alike(monkeypatch, caplog, certified, trusted, query, works):
    with Redis(certified) as redis:
        if trusted:  # As if it were among the system's.
            monkeypatch.setenv("SSL_CERT_FILE", str(redis.authority))
        url = redis.url + query.format(ca=redis.authority)
        assert (broker.announce(url), broker.answers(url)) == (works, works)
    assert caplog.text.count("certificate verify failed") == (0 if works else 2)


def test_a_server_starts_with_a_bare_address(postgres, monkeypatch):
    with Redis(HERE) as redis:
        monkeypatch.setenv("SSL_CERT_FILE", str(redis.authority))
        monkeypatch.setenv("GAPMINER_DATABASE_URL", postgres.new_database())
        monkeypatch.setenv("GAPMINER_REDIS_URL", redis.url)
        assert gapminer.create_app().server.test_client().get("/health").status_code == 200


@pytest.mark.parametrize(
    ("scheme", "query", "said"),
    [
        ("rediss", "ssl_cert_reqs=yes", "choose from"),
        ("rediss", "ssl_ca_certs=missing.pem", "Cannot read missing.pem"),
        ("redis", "ssl_cert_reqs=required", "begin it with rediss://"),
    ],
)
def test_a_mistake_in_the_address_is_explained_without_its_password(redis, scheme, query, said):
    with pytest.raises(GapMinerError, match=said) as error:
        broker.celery_for(f"{scheme}://:hush@127.0.0.1:{redis.port}/0?{query}")
    assert "hush" not in str(error.value)
