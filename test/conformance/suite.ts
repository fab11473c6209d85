import { inspect } from 'node:util';
import { describe, test } from 'vitest';
import { expect } from '../support/concurrent.js';
import { CASES } from './cases.js';
import router, { shaped } from './routes.js';
import { decodeBody } from './wire.js';

/**
 * Runs every case through a transport. `traits` picks among a case's `differs`.
 *
 * `openTransport({ router, onError })` is called in each test, and cleans up with `onTestFinished`.
 * It gives `send({ method, path, headers, body })`, where the body is a value, text or bytes.
 * `send` resolves to `{ status, headers, bytes }`, or rejects if the answer broke off. A client that
 * decodes by itself gives `body` in place of `bytes`, and the value then stands for its content type.
 * If it gives the caller a value without its headers, the response `isBare`.
 */
export function conformance(name, openTransport, traits = []) {
  describe.each(Object.entries(CASES))(`${name}: %s`, (_group, cases) => {
    for (const { call, sends, differs = {}, afterwards, ...usual } of cases) {
      const expected = traits.map((trait) => differs[trait]).find(Boolean) ?? usual;
      const title = [
        call.slice(0, 60),
        sends && inspect(sends, { breakLength: Infinity, depth: 3, compact: true }),
        usual.shaped && 'shaped',
        expected.because && `differs: ${expected.because}`,
      ];

      test(title.filter(Boolean).join(', '), async () => {
        const reports = [];
        const onError = (error) => reports.push(inspect(error));
        const send = await openTransport({
          router: usual.shaped ? shaped : router,
          onError,
          isShaped: usual.shaped,
        });
        const sent = send({ ...readCall(call), ...sends });

        if (expected.broken) await expect(sent).rejects.toThrow();
        else expectAnswer(await sent, expected);
        if (expected.reported) await expect.poll(() => reports.join()).toContain(expected.reported);
        else expect(reports).toEqual([]);
        // A process that ends with its one request leaves nothing open.
        if (afterwards && !traits.includes('one request'))
          expectAnswer(await send(readCall(afterwards.call)), afterwards);
      });
    }
  });
}

function readCall(call) {
  const [, method, path] = /^(\S+) (.*)$/.exec(call);
  return { method, path, headers: {} };
}

function expectAnswer(answer, expected) {
  const { status, headers = {} } = answer;
  const isRaw = 'bytes' in answer;
  const read = isRaw ? readBytes(answer, expected) : readValue(answer, expected);
  // A Buffer is as good as any other bytes.
  const body = read instanceof Uint8Array ? new Uint8Array(read) : read;
  expect({ status, body }).toEqual({ status: expected.status, body: expected.body });
  if (isRaw) expect(headers['content-type']).toBe(expected.type);
  if (isRaw && expected.length) expect(headers['content-length']).toBe(expected.length);
  for (const [name, value] of Object.entries((!answer.isBare && expected.headers) || {})) {
    expect(headers[name], name).toEqual(value);
  }
}

function readBytes({ headers, bytes }, expected) {
  // No body and an empty text are both zero bytes.
  if (bytes.length === 0 && expected.body === undefined) return undefined;
  return decodeBody(headers['content-type'], bytes);
}

/** A body that was a stream reaches a decoding client undecoded, beside its content type. */
function readValue({ headers, body }, { wasStream }) {
  return wasStream ? decodeBody(headers['content-type'], body) : body;
}
