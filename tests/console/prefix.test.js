import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { connect } from 'node:net';
import { item, scenario } from './harness.js';

const PREFIX = '/org';

/** A reverse proxy that serves `target` under the prefix, and nothing outside it. @param {URL} target */
async function proxyTo({ hostname, port }) {
  /** @param {import('node:http').IncomingMessage} incoming */
  const pathOf = ({ url = '' }) => (url.startsWith(`${PREFIX}/`) ? url.slice(PREFIX.length) : '/outside');
  const proxy = createServer((incoming, outgoing) => {
    const { method, headers } = incoming;
    const forwarded = request({ hostname, port, method, headers, path: pathOf(incoming) }, (answer) =>
      answer.pipe(outgoing.writeHead(answer.statusCode ?? 502, answer.headers)),
    );
    incoming.pipe(forwarded.on('error', () => outgoing.destroy()));
  });
  proxy.on('upgrade', (incoming, socket) => {
    const upstream = connect(Number(port), hostname).on('error', () => socket.destroy());
    const headers = Object.entries(incoming.headers).map(([name, value]) => `${name}: ${value}\r\n`);
    upstream.write(`GET ${pathOf(incoming)} HTTP/1.1\r\n${headers.join('')}\r\n`);
    socket
      .on('error', () => upstream.destroy())
      .pipe(upstream)
      .pipe(socket);
  });
  await once(proxy.listen(0, '127.0.0.1').unref(), 'listening');
  return `http://127.0.0.1:${/** @type {import('node:net').AddressInfo} */ (proxy.address()).port}${PREFIX}/`;
}

scenario('it works under a reverse proxy’s prefix', async ({ open, apply, server }) => {
  const page = await (await open()).context().newPage();
  await page.goto(`${await proxyTo(new URL(server.url))}#token=${server.token}`);
  await page.locator('.connection[data-state=live]').waitFor();
  await apply([{ createUnit: { name: 'Legal', parent: 'acme' } }]);
  await item(page, 'Legal').waitFor();
});
