import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { buffer, text } from 'node:stream/consumers';
import { beforeAll, describe } from 'vitest';
import { BINARY } from '../cli/support.js';
import { onTestFinished } from '../support/concurrent.js';
import { ROOT } from '../support/processes.js';
import { conformance } from './suite.js';
import { encodeCall } from './wire.js';

const routesFor = (isShaped) =>
  join(ROOT, `test/conformance/${isShaped ? 'shaped-' : ''}routes.js`);

async function oneTrack(routes, args, input) {
  const child = spawn(process.execPath, [BINARY, routes, '-i', ...args]);
  onTestFinished(() => void child.kill('SIGKILL'));
  child.stdin.on('error', () => {}).end(input);
  const [stdout, stderr, [code]] = await Promise.all([
    buffer(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  return { stdout, stderr, code };
}

/** Takes what `-i` prints apart. `before` is what was logged ahead of it. */
function readPrinted(printed) {
  const match = /^(\d{3}) .*\n((?:.+\n)*)\n/m.exec(printed.toString('latin1'));
  const headers = {};
  for (const [, name, value] of match[2].matchAll(/^(.+?): (.*)$/gm)) {
    headers[name] = name in headers ? [headers[name], value].flat() : value;
  }
  const bytes = printed.subarray(match.index + match[0].length);
  return { status: Number(match[1]), headers, bytes, before: match.input.slice(0, match.index) };
}

describe.concurrent('a process for each request', () => {
  conformance(
    'the command line',
    ({ onError, isShaped }) =>
      async (call) => {
        const { headers, body } = encodeCall(call);
        const args = [
          ...[call.method, call.path],
          ...Object.entries(headers).flatMap(([name, value]) => ['-H', `${name}: ${value}`]),
          ...(body === undefined ? [] : ['-d', '-']),
        ];
        const { stdout, stderr, code } = await oneTrack(routesFor(isShaped), args, body);
        const isResult = stdout.length > 0;
        const failure = stderr.replace(/^(Did you mean|No route is near).*/ms, '');
        const response = readPrinted(isResult ? stdout : Buffer.from(failure));
        const logged = isResult ? stderr : response.before;
        if (logged) onError(logged);
        // A stream that fails exits with 1 after a good status, and is rejected here.
        if (code !== (response.status < 400 ? 0 : 1)) throw new Error(`Exited with ${code}`);
        return response;
      },
    ['one request', 'cli'],
  );
});

describe('one process', () => {
  const processes = new Map();
  beforeAll(() => {
    for (const isShaped of [undefined, true]) {
      // With both streams in one pipe, what is logged for a request stands right before its response.
      const command = [process.execPath, BINARY, routesFor(isShaped), '-i', '--batch', '-'];
      const child = spawn('sh', ['-c', 'exec "$@" 2>&1', 'sh', ...command]);
      processes.set(isShaped, {
        child,
        lines: createInterface(child.stdout)[Symbol.asyncIterator](),
      });
    }
    return () => {
      for (const { child } of processes.values()) child.kill('SIGKILL');
    };
  });

  conformance(
    'a line of --batch',
    ({ onError, isShaped }) =>
      async (call) => {
        const { child, lines } = processes.get(isShaped);
        const isBytes = call.body instanceof Uint8Array;
        const bytes = isBytes && {
          body: Buffer.from(call.body).toString('base64'),
          encoding: 'base64',
        };
        child.stdin.write(`${JSON.stringify({ ...call, ...bytes })}\n`);
        let line = (await lines.next()).value;
        for (; !line.startsWith('{"status"'); line = (await lines.next()).value) onError(line);
        const { status, headers, body, encoding } = JSON.parse(line);
        return { status, headers, body: encoding ? Buffer.from(body, encoding) : body };
      },
    ['cli', 'collects'],
  );
});
