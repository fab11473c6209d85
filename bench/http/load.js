import { once } from 'node:events';
import { connect } from 'node:net';

/**
 * Sends each request once, over keep-alive connections with one request in flight on each, and
 * gives the requests a second. It parses no HTTP, so that the server is what limits the rate.
 */
export async function load({ port }, requests, connections) {
  const sockets = Array.from({ length: connections }, () =>
    connect({ port, host: '127.0.0.1', noDelay: true }),
  );
  await Promise.all(sockets.map((socket) => once(socket, 'connect')));
  let sent = 0;
  const drive = (socket) =>
    new Promise((resolve, reject) => {
      let current;
      const sendNext = () => {
        current = requests[sent++];
        if (current) socket.write(current.bytes);
        else resolve();
      };
      socket.on('error', reject).on('data', (bytes) => {
        const text = bytes.toString('latin1');
        if (text.startsWith(current.start) && text.endsWith(current.ending)) sendNext();
        else reject(new Error(`A wrong response to\n${current.bytes}\n${text}`));
      });
      sendNext();
    });
  const start = performance.now();
  try {
    await Promise.all(sockets.map(drive));
    return requests.length / ((performance.now() - start) / 1000);
  } finally {
    for (const socket of sockets) socket.destroy();
  }
}
