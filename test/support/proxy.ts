import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';
import { connect } from 'node:net';
import { pipeline } from 'node:stream';

/** A proxy on loopback that takes every request, whatever its host, to a port on loopback. */
export async function fakeProxy(port) {
  const seen = [];
  const note = ({ method, url, headers }) => seen.push({ method, url, authorization: headers['proxy-authorization'] });
  const server = createServer((request, response) => {
    note(request);
    const options = { host: '127.0.0.1', port, path: new URL(request.url).pathname, headers: request.headers };
    forward(options, (answer) =>
      pipeline(answer, response.writeHead(answer.statusCode, answer.headers), () => {}),
    ).end();
  });
  server.on('connect', (request, socket) => {
    note(request);
    socket.write('HTTP/1.1 200 Connection established\r\n\r\n');
    pipeline(socket, connect(port, '127.0.0.1'), socket, () => {});
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { seen, host: `127.0.0.1:${server.address().port}`, close: () => server.close().closeAllConnections() };
}
