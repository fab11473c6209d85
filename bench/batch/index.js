// npm run bench -- batch [LINES]: the memory of `one-track --batch` as its input grows.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { figure, printTable } from '../support/report.js';

const BINARY = fileURLToPath(new URL('../../packages/cli/bin/one-track.js', import.meta.url));
const APP = fileURLToPath(new URL('app.js', import.meta.url));
const MOST = Number(process.argv[2] ?? 1_000_000);
const STALL_MS = 5000;

function* requests(count) {
  for (let start = 0; start < count; start += 1000) {
    const ids = Array.from({ length: Math.min(1000, count - start) }, (_, index) => start + index);
    yield ids.map((id) => `{"path":"/users/${id}","body":{"name":"Zoë ${id}"}}\n`).join('');
  }
}

async function checkResponses(output, stall) {
  await setTimeout(stall);
  let id = 0;
  const lines = createInterface(output).on('line', (line) => {
    assert.equal(line, `{"status":200,"body":{"id":"${id}","name":"Zoë ${id++}"}}`);
  });
  await once(lines, 'close');
  return id;
}

async function measure(count, stall) {
  const started = performance.now();
  const child = spawn(process.execPath, [BINARY, APP, '--batch', '-']);
  const [responded, stderr, [code]] = await Promise.all([
    checkResponses(child.stdout, stall),
    text(child.stderr),
    once(child, 'close'),
    pipeline(requests(count), child.stdin),
  ]);
  assert.deepEqual({ responded, code }, { responded: count, code: 0 }, stderr);
  const seconds = (performance.now() - started) / 1000;
  return [
    count.toLocaleString('en-US'),
    stall ? `stalls for ${stall / 1000} s` : 'keeps up',
    figure(Number(stderr) / 1e6),
    stall ? '' : figure(count / seconds),
  ];
}

if (!Number.isInteger(MOST) || MOST < 1) throw new RangeError('LINES must be a whole number');
const rows = [];
for (const share of [100, 10, 2, 1]) rows.push(await measure(Math.ceil(MOST / share), 0));
rows.push(await measure(MOST, STALL_MS));
printTable(
  '`one-track --batch` from a pipe to a pipe, with every response checked',
  ['lines', 'reader', 'peak RSS, MB', 'lines/s'],
  rows,
);
