"""Redis as it may be found, and Celery beside another program that uses it."""

from contextlib import closing, contextmanager
from dataclasses import replace

import pytest
import redis

from service.queue.broker import Broker
from service.settings import Settings
from tests.support.scenarios import tiny
from tests.support.servers import PASSWORD, Redis, TlsRedis

with_redis = pytest.mark.parametrize("stack", ["postgres-redis"])


def is_reachable(url):
    with closing(Broker(Settings(broker_url=url))) as broker:
        return broker.reachable()


@contextmanager
def as_a_replica(client):
    """Of a server that wants a password, so it keeps what it has."""
    with Redis() as primary:
        client.replicaof("127.0.0.1", primary.port)
        try:
            yield
        finally:
            client.replicaof("NO", "ONE")


@contextmanager
def out_of_memory(client):
    client.config_set("maxmemory", 1)
    try:
        yield
    finally:
        client.config_set("maxmemory", 0)


@with_redis
def test_a_redis_that_takes_no_writes_is_not_ready_and_loses_no_job(deployment, redis_server):
    deployment.serve()
    for fault in (as_a_replica, out_of_memory):
        with redis.Redis.from_url(redis_server.url) as client, fault(client):
            readiness = deployment.get("/readyz")
            assert (readiness.status_code, readiness.json()["broker"]) == (503, False)
            job_id = deployment.submit(tiny())
        assert deployment.wait_for_job(job_id).state == "succeeded"
        deployment.wait_for_status("/readyz", 200)


def test_the_variables_of_another_celery_program_change_nothing(deployment):
    theirs = {
        "CELERY_CONFIG_MODULE": "their_project.settings",
        "CELERY_LOADER": "their_project.Loader",
        "CELERY_RESULT_BACKEND": "their-backend://",
        "CELERY_BROKER_URL": "memory://",
        "CELERY_BROKER_READ_URL": "memory://",
        "CELERY_BROKER_WRITE_URL": "memory://",
    }
    service = deployment.start("serve", "--port", str(deployment.port), **theirs)
    service.wait_for("Worker ready")
    deployment.wait_for_status("/readyz", 200)
    assert deployment.wait_for_job(deployment.submit(tiny())).state == "succeeded"
    assert not service.records("The broker took no message")


@with_redis
@pytest.mark.parametrize(("path", "number"), [("/3/", 3), ("//3", 3), ("/", 0), ("", 0)])
def test_the_database_number_may_have_slashes_around_it(blank_settings, redis_server, path, number):
    server = redis_server.url.removesuffix("/0")
    with closing(Broker(replace(blank_settings, broker_url=server + path))) as broker:
        assert broker.reachable()
        broker.announce("a job")
    with redis.Redis.from_url(f"{server}/{number}") as client:
        assert client.llen("busbridge") == 1


@pytest.fixture(scope="module")
def tls_port(redis_server, certificate):
    with TlsRedis(certificate) as server:
        yield server.tls_port


@pytest.mark.parametrize("scheme", ["rediss", "REDISS"])
@pytest.mark.parametrize("query", ["", "ssl_cert_reqs=", "ssl_cert_reqs=REQUIRED", "ssl_keyfile="])
def test_a_certificate_is_trusted_only_if_its_issuer_and_its_name_are_right(
    tls_port, certificate, scheme, query
):
    url = f"{scheme}://:{PASSWORD}@127.0.0.1:{tls_port}/0?{query}"
    trusting = f"{url}&ssl_ca_certs={certificate.file}"
    assert is_reachable(trusting)
    assert not is_reachable(url)
    assert not is_reachable(trusting.replace("127.0.0.1", "localhost"))


@pytest.mark.parametrize("word", ["none", "CERT_NONE"])
def test_the_check_can_be_switched_off_in_so_many_words(tls_port, word):
    assert is_reachable(f"rediss://:{PASSWORD}@127.0.0.1:{tls_port}/0?ssl_cert_reqs={word}")
