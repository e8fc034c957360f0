"""`gleanery mcp`."""

import asyncio

from mcp.server.stdio import stdio_server

from cli.errors import CommandError
from gleanery import Client, ClientError
from gleanery.tools import create_server, read_toolsets


def serve_stdio(base_url: str | None, toolsets: str) -> None:
    try:
        server = create_server(lambda _: Client(base_url), read_toolsets(toolsets), is_local=True)
    except ClientError as error:
        raise CommandError(str(error)) from None

    async def serve() -> None:
        async with stdio_server() as (incoming, outgoing):
            await server.run(incoming, outgoing, server.create_initialization_options())

    asyncio.run(serve())
