"""An SMTP server that demands a sign-in. It prints its port, and then each mail as Python's own parser reads it."""

import asyncio
import email.policy
import json
import logging

from aiosmtpd.smtp import SMTP, AuthResult


class Printer:
    async def handle_DATA(self, server, session, envelope):
        mail = email.message_from_bytes(envelope.content, policy=email.policy.default)
        headers = {name: str(value) for name, value in mail.items()}
        print(json.dumps({"to": envelope.rcpt_tos, "headers": headers, "body": mail.get_content()}), flush=True)
        return "250 ok"


def authenticate(server, session, envelope, mechanism, given):
    return AuthResult(success=(given.login, given.password) == (b"me", b"p@ss"), handled=False)


async def main():
    def session():
        return SMTP(Printer(), hostname="test", authenticator=authenticate, auth_required=True, auth_require_tls=False)

    server = await asyncio.get_running_loop().create_server(session, "127.0.0.1", 0)
    print(server.sockets[0].getsockname()[1], flush=True)
    await server.serve_forever()


logging.disable(logging.WARNING)
asyncio.run(main())
