// Paths built to make a backtracking matcher slow. Eight times the length should cost about eight
// times as much, where a quadratic matcher would pay 64.
import assert from 'node:assert/strict';
import { RouteManager } from 'one-track';
import { figure, median, printTable } from '../support/report.js';

// The pattern, what the path repeats, how it ends, and whether that matches.
const CASES = [
  ['/*a/x/*b/y/*c/z', '/x/y', '/z', true],
  ['/*a/x/*b/y/*c/z', '/x/y', '/q', false],
  ['/*a/x/*b/y/*c/z', '/x', '/q', false],
  ['/*a-*b-*c.json', '/-', '.xml', false],
  ['/*a/:b.:c/*d/z', '/a.b', '/q', false],
  ['{/:a}{/:b}{/*c}{/x}{/*d}/z', '/x', '/q', false],
  ['/:a-:b-:c{-:d}.:e/z', '-', '/z', false],
  ['/*a.:b-:c/z', '.-', '/q', false],
  ['/*a/z', '/%2F..', '/z', true],
];

async function microseconds([pattern, unit, tail, matches], length) {
  const router = new RouteManager().use('/*any/private', () => {}).GET(pattern, () => true);
  const path = unit.repeat((length - tail.length) / unit.length) + tail;
  const samples = [];
  for (let round = 0; round < 101; round++) {
    const start = performance.now();
    const found = router.match('GET', path) !== undefined && (await router.find('GET', path));
    samples.push((performance.now() - start) * 1000);
    assert.equal(found, matches, pattern);
  }
  return median(samples);
}

const rows = [];
for (const each of CASES) {
  const long = await microseconds(each, 16_000);
  const short = await microseconds(each, 2_000);
  rows.push([
    `\`${each[0]}\``,
    `\`${each[1]}…${each[2]}\``,
    figure(short),
    figure(long),
    (long / short).toFixed(1),
  ]);
}
printTable(
  'Long paths: µs per call',
  ['pattern', 'path', '2,000 characters', '16,000', 'ratio'],
  rows,
);
