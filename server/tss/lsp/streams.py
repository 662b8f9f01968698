"""Reads the client's messages with one trip to another thread for each, where pygls makes three.

During a check, each trip waits several times for the busy worker to give up the interpreter.
"""

import asyncio
import os
from concurrent.futures import ThreadPoolExecutor

_CHUNK_BYTES = 1 << 16


class ChunkReader:
    """Its two methods are those that pygls asks of a reader. They give less at the end of the input."""

    def __init__(self, descriptor: int, executor: ThreadPoolExecutor) -> None:
        self._descriptor, self._executor = descriptor, executor
        self._unread = bytearray()

    async def readline(self) -> bytes:
        while b"\n" not in self._unread and await self._fetch():
            pass
        return self._take(self._unread.find(b"\n") + 1 or len(self._unread))

    async def readexactly(self, n: int) -> bytes:
        # The handler of the message before must start on the text as it was before this one.
        await asyncio.sleep(0)
        while len(self._unread) < n and await self._fetch():
            pass
        return self._take(n)

    async def _fetch(self) -> bool:
        loop = asyncio.get_running_loop()
        chunk = await loop.run_in_executor(self._executor, os.read, self._descriptor, _CHUNK_BYTES)
        self._unread += chunk
        return bool(chunk)

    def _take(self, count: int) -> bytes:
        taken = bytes(self._unread[:count])
        del self._unread[:count]
        return taken
