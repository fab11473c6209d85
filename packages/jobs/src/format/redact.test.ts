import { expect, test } from 'vitest';
import { redact } from './redact.js';

const job = (parts) => ({ method: 'POST', path: '/', headers: {}, body: undefined, ...parts });

test.for([
  'Authorization',
  'cookie',
  'X-Auth',
  'x-api-key',
  'apiKey',
  'x-csrf-token',
  'client_secret',
  'Password',
  'x-hub-signature-256',
  'sessionId',
])('%s is a credential in a header, a query and a body', (name) => {
  const parts = (value) => ({
    path: `/?a=1&${name}=${value}&b=2`,
    headers: { [name]: value },
    body: [{ nested: { [name]: value } }],
  });
  expect(redact(job(parts('abcdefgh')), 'abcdefgh is wrong')).toEqual(
    job({ ...parts('[redacted]'), reason: '[redacted] is wrong' }),
  );
});

test.for(['author', 'authority', 'idempotency-key', 'content-type', 'passenger'])(
  '%s is not',
  (name) => {
    const parts = () => ({ path: `/?${name}=x`, headers: { [name]: 'x' }, body: { [name]: 'x' } });
    expect(redact(job(parts()), '')).toMatchObject(parts());
  },
);

test('an encoded name is recognised, and a broken escape does no harm', () => {
  expect(redact(job({ path: '/?%74oken=a%&%=b' }), '').path).toBe('/?%74oken=[redacted]&%=b');
});

test('a body may nest deeper than the stack', () => {
  const inner = { token: 't' };
  let body: unknown = inner;
  for (let depth = 0; depth < 100_000; depth++) body = [body];
  redact(job({ body }), '');
  expect(inner.token).toBe('[redacted]');
});
