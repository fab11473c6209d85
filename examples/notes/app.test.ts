// The client calls the router in this process, so these tests need no server.
import createClient from 'one-track-client';
import { expect, test } from 'vitest';
import app from './app.js';

const anonymous = createClient(app);
const password = 'open sesame';

async function clientFor(name: string) {
  await anonymous.POST('/accounts', { body: { name, password } });
  const { token } = await anonymous.POST('/accounts/tokens', { body: { name, password } });
  return createClient(app, { headers: { authorization: `Bearer ${token}` } });
}

test('a request without a token is a 401, in the error shape of the API', async () => {
  await expect(anonymous.GET('/notes')).rejects.toMatchObject({
    code: 401,
    body: { error: { status: 401, reason: 'Sign in first' } },
  });
});

test('a taken name and a wrong password are rejected', async () => {
  const api = await clientFor('first');
  expect(await api.GET('/accounts/me')).toEqual({ name: 'first' });
  const body = { name: 'first', password: 'another password' };
  await expect(anonymous.POST('/accounts', { body })).rejects.toMatchObject({ code: 409 });
  await expect(anonymous.POST('/accounts/tokens', { body })).rejects.toMatchObject({ code: 401 });
});

test('an invalid note is a 400 that lists the issues', async () => {
  const api = await clientFor('careless');
  await expect(api.POST('/notes', { body: { text: '' } })).rejects.toMatchObject({
    body: { error: { status: 400, issues: [{ in: 'body', path: '/text' }] } },
  });
});

test('notes are listed by tag, and only for their owner', async () => {
  const [owner, other] = await Promise.all([clientFor('owner'), clientFor('other')]);
  const note = await owner.POST('/notes', { body: { text: 'Buy tea', tags: ['shopping'] } });
  await owner.POST('/notes', { body: { text: 'Water the plants' } });

  expect(await owner.GET('/notes', { query: { tag: ['shopping'] } })).toEqual([note]);
  expect(await other.GET('/notes')).toEqual([]);
  await expect(other.GET('/notes/:id', { params: { id: note.id } })).rejects.toMatchObject({
    code: 404,
  });
});

test('an uploaded file can be downloaded', async () => {
  const api = await clientFor('uploader');
  const { id } = await api.POST('/notes', { body: { text: 'Buy tea' } });
  const file = new File(['green'], 'tea.txt');
  const note = await api.PUT('/notes/:id/attachment', { params: { id }, body: { file } });

  expect(note.attachment).toBe('tea.txt');
  const download = await api.GET('/notes/:id/attachment', { params: { id } });
  expect(await new Response(download).text()).toBe('green');
});

test('a change is sent as an event', async () => {
  const api = await clientFor('watcher');
  const changes = await api.GET('/notes/changes');
  const { id } = await api.POST('/notes', { body: { text: 'Buy tea' } });
  await api.DELETE('/notes/:id', { params: { id } });

  const received = [];
  for await (const { event, data } of changes) {
    received.push([event, data.id]);
    if (event === 'removed') break;
  }
  expect(received).toEqual([
    ['saved', id],
    ['removed', id],
  ]);
});
