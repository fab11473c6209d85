import { expect, test } from 'vitest';
import { clientLimitsOf, leaveToClients, limitOf, unsafeLimitsOf } from './limits.js';

const BOTH = ['max_msgs', 'max_bytes'];
const stream = (num_replicas, more = {}) => ({
  max_msgs: 20,
  max_bytes: 1000,
  num_replicas,
  ...more,
});

test.for([
  ['2.9.10', 1, ['max_bytes']],
  ['2.10.4', 1, ['max_bytes']],
  ['2.10.5', 1, []],
  ['2.10.5', 3, BOTH],
  ['2.10.10', 3, BOTH],
  ['2.10.11', 3, []],
  ['2.11.0-RC.1', 3, []],
  ['2.14.0', 5, []],
])('on %s with %i replicas, the unsafe limits are %j', ([version, replicas, unsafe]) => {
  expect(unsafeLimitsOf(stream(replicas), version)).toEqual(unsafe);
});

test('a stream that names the version of its own server is believed', () => {
  expect(unsafeLimitsOf(stream(3, { metadata: { '_nats.ver': '2.11.4' } }), '0')).toEqual([]);
});

test('limits left to clients hold in full, also after the server is upgraded', () => {
  const config = leaveToClients(stream(3), BOTH);
  expect(config).toMatchObject({ max_msgs: -1, max_bytes: -1 });
  expect(BOTH.map((name) => limitOf(config, name))).toEqual([20, 1000]);
  expect(clientLimitsOf(config, '2.12.0')).toEqual({ max_msgs: 20, max_bytes: 1000 });
});

test("clients stay a quarter short of a server's unsafe limit, and leave a safe one to it", () => {
  expect(clientLimitsOf(stream(1), '2.9.10')).toEqual({ max_msgs: Infinity, max_bytes: 750 });
  expect(clientLimitsOf(stream(1), '2.10.5')).toBeUndefined();
});
