import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished, test } from '../support/concurrent.js';
import { APP, BINARY, startSlow } from './support.js';

async function interrupted(args, pattern, options?) {
  const { child, printed, exited } = startSlow(args, options);
  await printed(pattern);
  child.kill('SIGINT');
  return exited;
}

test.each(['/waits', 'polite'])('Ctrl-C aborts ctx.signal: %s', async (target) => {
  const { child, printed, exited } = startSlow([target]);
  await printed(/started/);
  // Nothing but the listener on the signal keeps this process alive.
  await setTimeout(100);
  child.kill('SIGINT');
  expect(await exited).toMatchObject({ code: 130, stdout: '[started]\n[aborted]\n', stderr: '' });
});

test('Ctrl-C closes a stream, and lets it clean up', async () => {
  expect(await interrupted(['/events'], /tick/)).toMatchObject({
    code: 130,
    stdout: 'data: tick\n\n[source closed]\n',
    stderr: '',
  });
});

test('a second Ctrl-C exits at once', async () => {
  const { child, printed, exited } = startSlow(['/stubborn']);
  await printed(/started/);
  child.kill('SIGINT');
  await printed(/aborted/);
  child.kill('SIGINT');
  expect((await exited).code).toBe(130);
});

test('Ctrl-C aborts the running line of a batch, and skips the rest', async () => {
  const input = '{"path":"/quick"}\n{"path":"/waits"}\n{"path":"/quick"}\n';
  const { code, stdout } = await interrupted(['--batch', '-'], /started/, { input });
  expect([code, stdout.match(/(?<="status":)\d+|aborted/g)]).toEqual([
    130,
    ['200', 'aborted', '500'],
  ]);
});

test('Ctrl-C ends a batch that is waiting for input', async () => {
  const child = spawn(process.execPath, [BINARY, APP, '--batch', '-']);
  onTestFinished(() => void child.kill('SIGKILL'));
  child.stdin.write('{"path":"/users/7"}\n');
  await once(child.stdout, 'data');
  child.kill('SIGINT');
  const [code, signal] = await once(child, 'close');
  expect(code ?? signal).toBeOneOf([130, 'SIGINT']);
});
