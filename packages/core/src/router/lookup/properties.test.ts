import fc from 'fast-check';
import RouteManager from 'one-track';
import { match as referenceMatch } from 'path-to-regexp';
import { expect, test } from 'vitest';

const step = () => 'ok';
const check = (property, numRuns) => fc.assert(property, { seed: 20_240_229, numRuns });

/** Looks up until the router has compiled its tree, and checks that this changed nothing. */
function matchColdAndWarm(router, method, text) {
  const cold = router.match(method, text);
  for (let left = router.routes.length; left > 0; left--) router.match(method, text);
  const warm = router.match(method, text);
  expect(warm?.route).toBe(cold?.route);
  expect(warm?.params).toEqual(cold?.params);
  return warm;
}

/** Gives each `:` and `*` a name of its own. */
function named(pattern) {
  let count = 0;
  return pattern.replace(/[:*]/g, (sign) => `${sign}"p${count++}"`);
}

const word = fc.constantFrom('a', 'b', 'ab', 'A', 'é');
const piece = fc.oneof(
  word.map((text) => `/${text}`),
  fc.constantFrom('/:', '/:', '/*', '/:.:', '/:-b', '/a:', '/*.:', '/:-:-:', '/a-*'),
);
const pattern = fc
  .tuple(
    piece,
    fc.array(
      fc.oneof(
        piece,
        piece.map((text) => `{${text}}`),
        fc.constant('{.:}'),
      ),
      { maxLength: 3 },
    ),
  )
  .map(([first, rest]) => named(first + rest.join('')));
const segment = fc.oneof(
  word,
  word,
  fc.constantFrom('a.b', 'a-b', 'a.b.a', 'a-b-b', 'a-.b', '.', ''),
);
const pathOf = (segments) => `/${segments.join('/')}`;
// The two differ on purpose over a trailing slash.
const path = fc
  .array(segment, { minLength: 1, maxLength: 5 })
  .filter((list) => list.at(-1))
  .map(pathOf);

test('one pattern matches as path-to-regexp does', () => {
  let hits = 0;
  check(
    fc.property(
      pattern,
      fc.array(path, { minLength: 20, maxLength: 20 }),
      fc.boolean(),
      (source, paths, sensitive) => {
        const router = new RouteManager({ sensitive }).GET(source, step);
        const reference = referenceMatch(source, { sensitive, trailing: false });
        for (const text of paths) {
          const expected = reference(text);
          hits += expected ? 1 : 0;
          expect(router.match('GET', text)?.params).toEqual(
            expected ? { ...expected.params } : undefined,
          );
        }
      },
    ),
    1500,
  );
  expect(hits).toBeGreaterThan(2000);
});

test('escaping characters of a path changes nothing', () => {
  const escaped = (text, mask) =>
    [...text]
      .map((sign, at) =>
        sign !== '/' && (mask >> at) & 1
          ? Buffer.from(sign).toString('hex').replace(/../g, '%$&')
          : sign,
      )
      .join('');
  check(
    fc.property(
      fc.array(pattern, { maxLength: 12 }),
      path,
      fc.nat(2 ** 24),
      (sources, text, mask) => {
        const router = new RouteManager({ onDuplicate() {} });
        for (const source of sources) router.GET(source, step);
        const expected = matchColdAndWarm(router, 'GET', text);
        for (const spelling of [escaped(text, mask), `${text}/`, `${text}?a=/%`, `${text}/?`]) {
          const found = router.match('GET', spelling);
          expect(found?.route).toBe(expected?.route);
          expect(found?.params).toEqual(expected?.params);
        }
      },
    ),
    500,
  );
});

const KINDS = { '/:': 2, '/*': 4, '/*.:': 3, '/a-*': 3 };
const rankOf = (text) => KINDS[text] ?? (text.includes(':') ? 1 : 0);

/** The rule itself: try every route, and keep the best by segments, then method, then age. */
function scan(routes, method, text) {
  const fitting = routes.flatMap((route, age) => {
    const byMethod = [method, method === 'HEAD' ? 'GET' : method, 'ALL'].indexOf(route.method);
    const found =
      byMethod >= 0 &&
      referenceMatch(route.source, { sensitive: route.sensitive, trailing: false })(text);
    const ranks = route.pieces.map(rankOf).join('').padEnd(4, '5');
    return found
      ? [{ order: `${ranks}${byMethod}${age + 100}`, age, params: { ...found.params } }]
      : [];
  });
  const best = fitting.sort((a, b) => a.order.localeCompare(b.order))[0];
  return best && { age: best.age, params: best.params };
}

test.each([
  ['case-sensitive routes', fc.constant(true)],
  ['routes of both kinds', fc.boolean()],
])('a table of %s agrees with a scan, in any order and while it grows', (_name, sensitive) => {
  const route = fc
    .record({
      method: fc.constantFrom('GET', 'GET', 'HEAD', 'POST', 'ALL'),
      pieces: fc.array(
        fc.oneof(
          word.map((text) => `/${text}`),
          fc.constant('/:'),
          piece,
        ),
        { minLength: 1, maxLength: 4 },
      ),
      sensitive,
    })
    .map((fields) => ({ ...fields, source: named(fields.pieces.join('')) }));
  const call = fc.tuple(fc.constantFrom('GET', 'HEAD', 'POST', 'PING'), path);
  let hits = 0;
  check(
    fc.property(
      fc.array(route, { minLength: 2, maxLength: 30, size: 'max' }),
      fc.array(call, { minLength: 10, maxLength: 10 }),
      (generated, calls) => {
        for (const routes of [generated, generated.toReversed()]) {
          const router = new RouteManager({ onDuplicate() {} });
          for (const [age, { method, source, sensitive }] of routes.entries()) {
            router.use(new RouteManager({ sensitive }).on(method, source, step, { age }));
            if (age !== 1 && age !== routes.length - 1) continue;
            for (const [verb, text] of calls) {
              const found = matchColdAndWarm(router, verb, text);
              hits += found ? 1 : 0;
              expect(found && { age: found.route.meta.age, params: found.params }).toEqual(
                scan(routes.slice(0, age + 1), verb, text),
              );
            }
          }
        }
      },
    ),
    300,
  );
  expect(hits).toBeGreaterThan(1500);
});

test('no path makes find throw, or give anything but a result, 400, 404 or 414', async () => {
  const router = new RouteManager()
    .use('/a/b', () => {})
    .GET('/a/:id', step)
    .GET('/b/*rest', step)
    .GET('/:a.:b{/c}', step);
  const part = fc.constantFrom(
    '/',
    '/a/',
    '/b/',
    '%',
    '%2F',
    '%C3',
    '%00',
    '?',
    '.',
    '..',
    '\\',
    '\ud800',
    '\uffff',
    '__proto__',
    'x'.repeat(9000),
  );
  const outcomes = new Set();
  await check(
    fc.asyncProperty(
      fc.array(fc.oneof(part, part, fc.string({ unit: 'binary' }))),
      async (parts) => {
        outcomes.add(await router.find('GET', parts.join('')).catch((error) => error.code));
      },
    ),
    3000,
  );
  expect(outcomes).toEqual(new Set(['ok', 400, 404, 414]));
});

test('a compiled tree answers as a fresh one, on tables that force it to back out', () => {
  const literal = fc.constantFrom('/a', '/ab', '/abc', '/b', '/A');
  const odd = fc.constantFrom('/', '/%25', '/%3F', '/a%2Fb', '/:.:', '/*', '{/:}');
  const source = fc.array(
    fc.oneof({ weight: 6, arbitrary: literal }, { weight: 4, arbitrary: fc.constant('/:') }, odd),
    { maxLength: 3 },
  );
  const part = fc.oneof(
    { weight: 8, arbitrary: literal },
    fc.constantFrom(
      '/',
      '/x',
      '/%25',
      '/%3F',
      '/a%2Fb',
      '/%61',
      '/a.b',
      '?',
      'a',
      '/elevenchars',
      '/a-much-longer-value',
      '%61',
    ),
  );
  let hits = 0;
  check(
    fc.property(
      fc.array(source, { maxLength: 25, size: 'max' }),
      fc.array(fc.array(part, { maxLength: 4 }), { minLength: 25, maxLength: 25 }),
      fc.boolean(),
      (sources, calls, sensitive) => {
        const router = new RouteManager({ sensitive, onDuplicate() {} });
        for (const pieces of sources) router.GET(named(pieces.join('')), step);
        for (const [index, parts] of calls.entries()) {
          // A new route drops the compiled form.
          router.GET(`/unused/${index}/x/y/z/z`, step);
          hits += matchColdAndWarm(router, 'GET', parts.join('')) ? 1 : 0;
        }
      },
    ),
    600,
  );
  expect(hits).toBeGreaterThan(4000);
});

test('any name of a parameter is only a name', () => {
  const hostile = fc.constantFrom(
    '"});throw 1;({"',
    '\\',
    '\u2028',
    '*/',
    'a,b',
    '0',
    'constructor',
  );
  const names = fc.uniqueArray(fc.oneof(hostile, fc.string({ minLength: 1, unit: 'binary' })), {
    maxLength: 40,
    size: 'max',
  });
  check(
    fc.property(names, (list) => {
      const source = list.map((name) => `/:"${name.replace(/["\\]/g, '\\$&')}"`).join('');
      const { params } = matchColdAndWarm(
        new RouteManager().GET(source, step),
        'GET',
        pathOf(list.map((_, at) => at)),
      );
      expect(params).toEqual(Object.fromEntries(list.map((name, at) => [name, String(at)])));
    }),
    100,
  );
});

test('code generation is forbidden just where this run means it to be', () => {
  const generate = () => new Function('return 1')();
  if (process.env.NO_GENERATED_CODE) expect(generate).toThrow(EvalError);
  else expect(generate()).toBe(1);
});
