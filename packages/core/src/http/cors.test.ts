import { expect, test } from 'vitest';
import { Cors } from './cors.js';

test.each([
  ['https://app.example:443', 'https://app.example', true],
  ['https://app.example:443', 'https://app.example:443', true],
  ['http://[::1]:80', 'http://[::1]', true],
  ['https://app.example:80', 'https://app.example', false],
  ['http://app.example:443', 'http://app.example', false],
  ['http://app.example:8080', 'http://app.example', false],
])('the listed origin %s allows %s: %s', (listed, origin, allowed) => {
  expect(new Cors({ origin: [listed] }).allowedOrigin({ origin })).toBe(
    allowed ? origin : undefined,
  );
});
