"""A full classroom on loopback: how soon the controls answer, and what 200 visits leave behind.

Thirty browsers would need more cores than the server has, so the visitors speak its protocol directly.
"""

import asyncio
import json
import random
import re
import time
from itertools import count

import numpy as np
import psutil
from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import websocket_connect

from tests.benchmarks.report import heading, row
from tests.support.processes import serving

SMALL = ["", "instance=tai20a", "instance=ta001", "instance=economy30", "instance=uniform100&preset=acs"]
#: As many trails and ants as a classroom allows, with a local search.
HEAVIEST = "instance=uniform1000&ants=200&decision-rule=random&local-search=3-opt"
SECONDS = 40


class Visitor:
    """Acknowledges each frame at once, which is more than a browser would ask for."""

    async def open(self, url):
        page = (await AsyncHTTPClient().fetch(url, request_timeout=120)).body.decode()
        token = re.search(r'"token":"([^"]+)"', page)[1]
        self._numbers, self._news, self.html, self.frames = count(), asyncio.Event(), {}, 0
        address = url.partition("?")[0].replace("http", "ws") + "ws"
        self._socket = await websocket_connect(address, subprotocols=["bokeh", token])
        await self._find('"ACK"')
        self._send("PULL-DOC-REQ", {})
        self._id = (await self._find(r'BrowserChannel","id":"([^"]+)","attributes":{[^{]*"scope":"colony"'))[1]
        self._reader = asyncio.ensure_future(self._read())
        ready = {"type": "event", "name": "document_ready", "values": {"type": "map", "entries": []}}
        self._send("PATCH-DOC", {"events": [{"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": ready}]})
        self._set("plots_on_show", "solution matrix costs every-trail")
        await self.until(lambda: "status" in self.html)
        return self

    async def _find(self, pattern):
        while (message := await asyncio.wait_for(self._socket.read_message(), 60)) is not None:
            if found := re.search(pattern, str(message)):
                return found
        raise ConnectionError("The server closed the connection.")

    def _send(self, kind, content):
        for part in ({"msgid": str(next(self._numbers)), "msgtype": kind}, {}, content):
            self._socket.write_message(json.dumps(part))

    def _set(self, name, value):
        self._send(
            "PATCH-DOC", {"events": [{"kind": "ModelChanged", "model": {"id": self._id}, "attr": name, "new": value}]}
        )

    async def _read(self):
        while (message := await self._socket.read_message()) is not None:
            for event in (
                json.loads(message)["events"] if isinstance(message, str) and message.startswith('{"events"') else ()
            ):
                if event.get("model") == {"id": self._id} and event["attr"] == "frame":
                    self.frames += 1
                    self._set("painted", event["new"])
                elif event.get("model") == {"id": self._id} and event["attr"] == "html":
                    self.html = dict(event["new"]["entries"])
                    self._news.set()

    async def until(self, holds):
        while not holds():
            self._news.clear()
            await asyncio.wait_for(self._news.wait(), 120)

    def command(self, name, **fields):
        self._set("request", json.dumps({"number": next(self._numbers), "command": name, "fields": fields}))

    @property
    def iteration(self):
        return int(re.search(r'"iteration">([^<]+)', self.html["status"])[1].replace("\u202f", ""))

    async def time(self, holds, name, **fields):
        started = time.perf_counter()
        self.command(name, **fields)
        await self.until(holds)
        return time.perf_counter() - started

    def close(self):
        self._reader.cancel()
        self._socket.close()


async def work_the_controls(visitor, times, stop, chance):
    while time.monotonic() < stop:
        times["Play"].append(await visitor.time(lambda: visitor.html["play"] == "Pause", "play", value="play"))
        await asyncio.sleep(chance.uniform(4, 12))
        times["Pause"].append(await visitor.time(lambda: visitor.html["play"] == "Play", "play", value="pause"))
        target = max(visitor.iteration - 20, 0)
        times["Jump"].append(await visitor.time(lambda: visitor.iteration == target, "go-to", value=str(target)))  # noqa: B023
        times["Step"].append(await visitor.time(lambda: visitor.iteration == target + 1, "step"))  # noqa: B023


async def lesson(url):
    visitors = [await Visitor().open(f"{url}?{SMALL[number % len(SMALL)]}") for number in range(30)]
    heavy = await Visitor().open(f"{url}?{HEAVIEST}")
    for visitor in (*visitors, heavy):
        await visitor.time(lambda: visitor.iteration == 1, "step")  # noqa: B023
    for visitor in (*visitors[::5], heavy):
        visitor.command("speed", value="inf")
    heavy.command("play", value="play")
    times, started = {name: [] for name in ("Play", "Pause", "Jump", "Step")}, time.monotonic()
    await asyncio.gather(
        *(work_the_controls(v, times, started + SECONDS, random.Random(i)) for i, v in enumerate(visitors))
    )
    heading("Control", "Uses", "Median (ms)", "95th percentile (ms)")
    for name, values in times.items():
        row(name, len(values), *(f"{1000 * np.percentile(values, share):.0f}" for share in (50, 95)))
    frames = np.mean([visitor.frames for visitor in visitors]) / (time.monotonic() - started)
    print(f"\n{frames:.1f} frames a second each; the heavy run made {heavy.iteration} iterations.")
    for visitor in (*visitors, heavy):
        visitor.close()


async def comings_and_goings(url):
    [server] = psutil.Process().children()
    heading("Visits closed", "Threads", "Memory (MB)")
    for visits in range(0, 151, 50):
        for number in range(50 if visits else 2):
            visitor = await Visitor().open(f"{url}?{SMALL[number % len(SMALL)]}")
            await visitor.time(lambda: visitor.iteration == 100, "go-to", value="100")  # noqa: B023
            visitor.command("play", value="play")
            visitor.close()
        await asyncio.sleep(24)  # Bokeh keeps a session for 15 s, in case its tab comes back
        row(visits or 2, server.num_threads(), f"{server.memory_info().rss / 1e6:.0f}")


if __name__ == "__main__":
    for part in (lesson, comings_and_goings):
        with serving("--classroom", "--address", "127.0.0.1") as address:
            asyncio.run(part(address))
