// Calls the running server. It imports only the type of the app, so none of the server's code loads.
import { RouteError } from 'one-track';
import createClient from 'one-track-client';
import type app from './app.js';
import { Failure } from './errors.js';

let authorization: string | undefined;
const api = createClient<typeof app>(`http://127.0.0.1:${process.env.PORT ?? 3000}`, {
  headers: () => ({ authorization }),
});

const credentials = { name: `user_${Date.now()}`, password: 'open sesame' };
await api.POST('/accounts', { body: credentials });
const { token } = await api.POST('/accounts/tokens', { body: credentials });
authorization = `Bearer ${token}`;

const changes = await api.GET('/notes/changes');

const { id } = await api.POST('/notes', { body: { text: 'Buy tea', tags: ['shopping'] } });
const file = new File(['green, loose'], 'tea.txt', { type: 'text/plain' });
await api.PUT('/notes/:id/attachment', { params: { id }, body: { file } });
await api.DELETE('/notes/:id', { params: { id } });

for await (const { event, data } of changes) {
  if (event === 'removed') break;
  console.log(`Saved "${data.text}" with ${data.attachment ?? 'no attachment'}`);
}

try {
  await api.GET('/notes/:id', { params: { id } });
} catch (error) {
  if (!(error instanceof RouteError)) throw error;
  console.log(error.code, Failure.parse(error.body).error.reason);
}
