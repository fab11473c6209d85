import RouteManager, { respond } from 'one-track';
import { expect, test, vi } from 'vitest';

const step = () => 'ok';
async function locationOf(router, path, method = 'GET') {
  const { status, headers } = await respond(router, { method, path });
  return `${status} ${headers.location}`;
}

test.each([
  ['/old/:id', '/new/:id', '/old/a%2Fb?x=1&x=2', '301 /new/a%2Fb?x=1&x=2'],
  ['/old/:id', 'user', '/old/é', '301 /users/%C3%A9'],
  ['/old{/:id}', '/new{/:id}', '/old', '301 /new'],
  ['/old', '/new?from=old#top', '/old?q=é "', '301 /new?from=old&q=%C3%A9+%22#top'],
  ['/old', '/new', '/old?a=\r\nset-cookie:x', '301 /new?a=%0D%0Aset-cookie:x'],
  [
    '/old/*rest',
    'https://example.com:8443/docs/*rest',
    '/old/a/b',
    '301 https://example.com:8443/docs/a/b',
  ],
  ['/old/*rest', '/*rest', '/old/%2Fexample.com', '301 /%2Fexample.com'],
  ['/old/*rest', '/*rest', '/old/\\example.com', '301 /%5Cexample.com'],
  ['/old/*rest', '/*rest', '/old//example.com', '400 undefined'],
  ['/old/:id', '/new/:id', '/old/%2E%2E', '400 undefined'],
  ['/old/:id', '/new/:id', '/old/\ud800', '400 undefined'],
  [
    '/old/:id',
    'https://example.com/:id',
    '/old/@other.example',
    '301 https://example.com/%40other.example',
  ],
])('from %s to %s, %j gives %s', async (source, destination, path, expected) => {
  const router = new RouteManager().redirect(source, destination).GET('user', '/users/:id', step);
  expect(await locationOf(router, path)).toBe(expected);
});

test('takes every method, a code, and the query given to find', async () => {
  const router = new RouteManager().redirect('/a', '/b', 308);
  expect(await router.find('PAID', '/a?x=1')).toMatchObject({
    status: 308,
    headers: { location: '/b?x=1' },
  });
});

test('a named source stands in for its route', async () => {
  const router = new RouteManager({ prefix: '/p' })
    .GET('old', '/old/:id', step)
    .GET('new', '/new/:id', step)
    .redirect('old', 'new');
  expect(await locationOf(router, '/p/old/1')).toBe('301 /p/new/1');
});

test('names resolve after mounting: in the same mount, or else further out', async () => {
  const child = new RouteManager()
    .redirect('/old', 'item')
    .redirect('/out', 'home')
    .GET('item', '/item', step);
  const app = new RouteManager()
    .use(['/a/:shop', '/b'], child)
    .scope('Scoped', '/s', (scoped) => scoped.redirect('/old', 'View').GET('View', '/view', step))
    .GET('home', '/', step)
    .prefix('/v1');
  expect(await locationOf(app, '/v1/a/7/old')).toBe('301 /v1/a/7/item');
  expect(await locationOf(app, '/v1/b/old')).toBe('301 /v1/b/item');
  expect(await locationOf(app, '/v1/b/out')).toBe('301 /v1');
  expect(await locationOf(app, '/v1/s/old')).toBe('301 /v1/s/view');
});

test('guards run first, and a param handler does not change the location', async () => {
  const guard = vi.fn();
  const router = new RouteManager()
    .use(guard)
    .param('id', (id) => ({ id }))
    .redirect('/old/:id', '/new/:id');
  expect(await locationOf(router, '/old/7')).toBe('301 /new/7');
  expect(guard).toHaveBeenCalledOnce();
});

test('mistakes are named', async () => {
  const router = new RouteManager().redirect('/a', 'nowhere').redirect('/b', '/c/:id');
  expect(() => router.redirect('unknown', '/b')).toThrow('No route has that name yet');
  expect(() => router.redirect('/c', '/b', 200)).toThrow('The status must be one of');
  await expect(router.find('GET', '/a')).rejects.toThrow('"nowhere": no route has that name');
  await expect(router.find('GET', '/b')).rejects.toThrow('No value for "id"');
});
