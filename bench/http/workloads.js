import { callFor, shuffledCalls, TABLES } from '../support/tables.js';
import { VALIDATED } from './apps.js';

const GET_ROUTES = TABLES.github.filter(({ method }) => method === 'GET');
const HEADERS = 'Host: localhost\r\nUser-Agent: bench\r\nAccept: application/json\r\n';

/** A valid body for the validated route. */
export const ORDER = { product: 'tea', quantity: 2, gift: false };

/** For each kind of request, `(count)` gives that many as bytes, each with a path of its own. */
export const REQUESTS = {
  GET: (count) =>
    shuffledCalls(GET_ROUTES, count).paths.map((path) =>
      Buffer.from(`GET ${path} HTTP/1.1\r\n${HEADERS}\r\n`),
    ),

  POST(count) {
    const body = JSON.stringify(ORDER);
    const rest = `${HEADERS}Content-Type: application/json\r\nContent-Length: ${body.length}\r\n\r\n${body}`;
    return Array.from({ length: count }, () =>
      Buffer.from(`POST ${callFor([{ path: VALIDATED }], 0).path} HTTP/1.1\r\n${rest}`),
    );
  },
};
