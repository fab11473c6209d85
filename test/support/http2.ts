import { once } from 'node:events';
import { connect, createServer } from 'node:http2';
import { onTestFinished } from 'vitest';

/** Serves a request listener over HTTP/2 on loopback until the test ends, and gives a client session. */
export async function listenHttp2(listener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const session = connect(`http://127.0.0.1:${server.address().port}`);
  onTestFinished(() => {
    session.destroy();
    server.close();
  });
  return session;
}

/** One request. It rejects if the server resets the stream. */
export async function sendHttp2(session, path, { method = 'GET', headers = {}, body } = {}) {
  const stream = session.request(
    { ':path': path, ':method': method, ...headers },
    { endStream: body === undefined },
  );
  if (body !== undefined) stream.end(body);
  const [[received], chunks] = await Promise.all([once(stream, 'response'), stream.toArray()]);
  const bytes = Buffer.concat(chunks);
  return { status: received[':status'], headers: received, bytes, text: bytes.toString() };
}
