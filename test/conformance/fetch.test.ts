import { getRequestListener } from '@hono/node-server';
import toFetch from 'one-track-fetch';
import { conformance } from './suite.js';
import { encodeCall, overHttp } from './wire.js';

conformance('Fetch', ({ router, onError }) => async (call) => {
  const init = { method: call.method, ...encodeCall(call) };
  const response = await toFetch(router, { onError })(
    new Request(`http://localhost${call.path}`, init),
  );
  return {
    status: response.status,
    headers: {
      ...Object.fromEntries(response.headers),
      'set-cookie': response.headers.getSetCookie(),
    },
    bytes: new Uint8Array(await response.arrayBuffer()),
  };
});

// Last, because this server puts a Request and a Response of its own in place of the global ones.
conformance(
  'Fetch behind @hono/node-server',
  ({ router, onError }) => overHttp(getRequestListener(toFetch(router, { onError }))),
  ['http1'],
);
