import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';

const PROGRAM = fileURLToPath(new URL('large-bodies.js', import.meta.url));
const STOPS = [400, 400, 400, 400, 200, 400, 400, 400];
const HAS_A_LIMIT = [413, 413, 413, 413, 413, 400, 400, 400];

test.each([
  ['zod', STOPS],
  ['zod41', STOPS],
  ['valibot', STOPS],
  ['joi', STOPS],
  ['openapi', STOPS],
  ['zod3', HAS_A_LIMIT],
  ['arktype', HAS_A_LIMIT],
  ['effect', HAS_A_LIMIT],
])('%s gives every large body a small response in a heap of 256 MB', async (name, statuses) => {
  const args = ['--max-old-space-size=256', PROGRAM, name];
  const { stdout } = await promisify(execFile)(process.execPath, args);
  const results = Object.values(JSON.parse(stdout));
  expect(results.map(({ status }) => status)).toEqual(statuses);
  expect(Math.max(...results.map(({ bytes }) => bytes))).toBeLessThan(64_000);
});
