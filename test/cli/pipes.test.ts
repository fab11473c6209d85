import { expect, test } from '../support/concurrent.js';
import { shell } from './support.js';

// Waits for the first byte, then lets the pipe fill up before it reads on.
const SLOW_COUNT = '{ dd bs=1 count=1 2>/dev/null; sleep 0.3; cat; } | wc -c';

test.each([
  ['app /big/text', 5_000_000],
  ['app /big/stream', 5_000_000],
  ['app /big/json', 5_050_000 + '{"text":""}\n'.length],
  ['app /big/failure 2>&1', 5_000_000],
  [`echo '{"path":"/big/text"}' | app --batch -`, 5_050_000 + '{"status":200,"body":""}\n'.length],
])('5 MB arrive whole in a slow pipe: %s', async (line, size) => {
  expect(Number((await shell(`${line} | ${SLOW_COUNT}`)).stdout)).toBe(size);
});

test.each([
  ['app /big/text', `${'x'.repeat(99)}\n`],
  ['app /endless', `${'x'.repeat(99)}\n`],
  [
    `{ yes '{"path":"/body","body":1}' 2>/dev/null || true; } | app --batch -`,
    '{"status":200,"body":1}\n',
  ],
])('a closed pipe ends it quietly: %s | head -1', async (line, stdout) => {
  expect(await shell(`${line} | head -1`)).toMatchObject({ code: 0, stdout, stderr: '' });
});

test('a closed pipe on stderr keeps the exit code', async () => {
  expect(await shell('app /big/failure 2>&1 | head -1')).toMatchObject({ code: 1, stderr: '' });
});

test('output that cannot be written is a failure', async () => {
  const { code, stderr } = await shell('app /users/7 1< /dev/null');
  expect(code).toBe(1);
  expect(stderr).toMatch(/^one-track: Cannot write the output: .*\n$/);
});
