import asyncio
import gc
import ssl
import subprocess
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from caesar_agent import InvalidArgumentError
from caesar_agent._core.flow import arun, gather, run
from caesar_agent.client import Api, AsyncCaesar, Caesar, TransportError
from caesar_agent.client.http import _pools
from tests.client.hosted import Hosted, Reply


def ports(hosted):
    return {request.port for request in hosted.requests}


def test_a_connection_is_used_again(client, hosted):
    for _ in range(3):
        client.search("tides")
    assert len(ports(hosted)) == 1


def test_a_closed_client_connects_again(hosted):
    with Caesar(base_url=hosted.url) as client:
        client.search("tides")
    client.close()
    client.search("tides")
    assert len(ports(hosted)) == 2


async def test_a_closed_async_client_connects_again(hosted):
    async with AsyncCaesar(base_url=hosted.url) as client:
        await client.search("tides")
    await client.aclose()
    await client.search("tides")
    assert len(ports(hosted)) == 2


def test_a_forked_child_opens_its_own_connections(hosted, monkeypatch):
    client = Caesar(base_url=hosted.url)
    client.search("tides")
    monkeypatch.setattr(_pools.os, "getpid", lambda: -1)
    client.search("tides")
    monkeypatch.undo()
    assert len(ports(hosted)) == 2


def test_threads_and_their_loops_share_one_client(hosted):
    pages = [hosted.put(f"https://tides.example/{n}", f"Day {n}.") for n in range(24)]
    api = Api(base_url=hosted.url, max_retries=0)

    def read(n):
        flow = api.snapshot(pages[n].url)
        return (run(flow) if n % 2 else asyncio.run(arun(flow))).text

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(read, range(24))) == [page.text for page in pages]


def test_each_asyncio_run_works_and_leaves_nothing_open(hosted, page):
    gc.collect()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ResourceWarning)
        client = AsyncCaesar(base_url=hosted.url, max_retries=0)
        for _ in range(3):
            assert asyncio.run(client.search("tides")).results
        run(client._api.search("tides"))
        del client
        gc.collect()
    assert not caught


async def test_the_sync_client_works_inside_a_running_loop(hosted, page):
    assert Caesar(base_url=hosted.url).search("tides").results


async def test_a_cancelled_call_leaves_the_client_usable(hosted, page):
    hosted.play(Reply(fault="stall"))
    client = Caesar(base_url=hosted.url)
    call = asyncio.create_task(arun(client._api.search("tides")))
    while not hosted.requests:  # This turns only if the call leaves the loop free.
        await asyncio.sleep(0.005)
    call.cancel()
    with pytest.raises(asyncio.CancelledError):
        await call
    assert (await arun(client._api.search("tides"))).results
    assert len(hosted.requests) == 2


@pytest.mark.parametrize(("variable", "scheme"), [("HTTP_PROXY", "http://"), ("all_proxy", "")])
def test_proxy_variables_are_honoured(connect, hosted, monkeypatch, variable, scheme):
    with Hosted() as proxy:
        monkeypatch.setenv(variable, proxy.url.replace("http://", scheme))
        monkeypatch.setenv("no_proxy", "")
        connect().search("tides")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        connect().search("tides")
    assert [request.path for request in proxy.requests] == [f"{hosted.url}/v1/search"]
    assert len(hosted.requests) == 1


def test_certificates_are_loaded_once_and_only_for_tls(hosted, monkeypatch, tmp_path):
    loads = []

    def load():
        loads.append(1)
        time.sleep(0.05)
        return ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)

    monkeypatch.setattr(httpx, "create_ssl_context", load)
    monkeypatch.setenv("SSL_CERT_DIR", str(tmp_path))
    Caesar(base_url=hosted.url).search("tides")
    assert not loads
    with ThreadPoolExecutor(8) as pool:
        contexts = set(pool.map(_pools._ssl_context, [httpx.URL("https://127.0.0.1")] * 8))
    assert len(loads) == len(contexts) == 1


def test_an_unusable_proxy_variable_is_named(client, monkeypatch):
    monkeypatch.setenv("HTTP_PROXY", "gopher://127.0.0.1")
    monkeypatch.setenv("no_proxy", "")
    with pytest.raises(InvalidArgumentError, match="HTTP_PROXY"):
        client.search("tides")


@pytest.mark.parametrize("kind", [httpx.Client, httpx.AsyncClient])
async def test_the_users_client_serves_both_runners_and_stays_open(hosted, kind):
    own = kind(headers={"X-Team": "tides"})
    api = Api("the-key", hosted.url, max_retries=0, http_client=own)
    run(gather([api.search("tides") for _ in range(4)], limit=4))
    await arun(gather([api.search("tides") for _ in range(4)], limit=4))
    run(gather([api.search("tides") for _ in range(4)], limit=4))
    api.close()
    await api.aclose()
    await arun(api.search("tides"))
    sent = [(each.headers["X-Team"], each.headers["Authorization"]) for each in hosted.requests]
    assert set(sent) == {("tides", "Bearer the-key")}
    await own.aclose() if kind is httpx.AsyncClient else own.close()
    with pytest.raises(InvalidArgumentError, match="closed"):
        await arun(api.search("tides"))


@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_the_users_async_client_survives_a_second_asyncio_run(hosted, page):
    client = AsyncCaesar(base_url=hosted.url, max_retries=0, http_client=httpx.AsyncClient())

    async def burst():
        return await asyncio.gather(*(client.search("tides") for _ in range(6)))

    asyncio.run(burst())
    assert asyncio.run(client.search("tides")).results
    with pytest.raises(TransportError, match="another event loop"):
        asyncio.run(client.feedback("result_helpful"))
    assert sum("event_type" in body for body in hosted.bodies) <= 1


def test_a_fault_in_the_users_hook_is_not_hidden(connect):
    def broken(_request):
        raise RuntimeError("a bug in the hook")

    with pytest.raises(RuntimeError, match="a bug"):
        connect(http_client=httpx.AsyncClient(transport=httpx.MockTransport(broken))).search("x")


def test_a_broken_tls_record_is_a_transport_error(connect):
    def broken(_request):
        raise ssl.SSLError("bad record mac")

    with pytest.raises(TransportError, match="bad record"):
        connect(http_client=httpx.AsyncClient(transport=httpx.MockTransport(broken))).search("x")


def test_the_client_loads_no_framework_engine_or_sql_library():
    script = "import sys, caesar_agent.client as c; c.Caesar(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert "caesar_agent.client" in loaded.split()
    for heavy in ("langchain", "llama_index", "sqlalchemy", "sqlite3", "caesar_agent.engine"):
        assert heavy not in loaded
