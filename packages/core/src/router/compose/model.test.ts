import { posix } from 'node:path';
import fc from 'fast-check';
import RouteManager from 'one-track';
import { expect, test, vi } from 'vitest';

// Many of the generated guards protect nothing.
vi.mock('../../base/warn.js', () => ({ warnOnce() {} }));

// A path is a list of segments here; ':' is a parameter, named when the router is built.
const segments = fc.array(fc.constantFrom('a', 'b', ':'), { maxLength: 2 });
const { node } = fc.letrec((tie) => ({
  node: fc.record({
    prefix: fc.oneof(fc.constant([]), segments),
    items: fc.array(tie('item'), { minLength: 1, maxLength: 5 }),
    cloned: fc.boolean(),
  }),
  item: fc.oneof(
    { maxDepth: 3 },
    { weight: 3, arbitrary: fc.record({ kind: fc.constant('route'), path: segments }) },
    {
      weight: 2,
      arbitrary: fc.record({ kind: fc.constant('guard'), path: fc.option(segments, { freq: 3 }) }),
    },
    { weight: 1, arbitrary: fc.record({ kind: fc.constant('param') }) },
    {
      weight: 2,
      arbitrary: fc.record({
        kind: fc.constant('mount'),
        paths: fc.array(segments, { minLength: 1, maxLength: 2 }),
        node: tie('node'),
      }),
    },
    {
      weight: 1,
      arbitrary: fc.record({
        kind: fc.constant('scope'),
        paths: fc.tuple(segments),
        node: tie('node'),
      }),
    },
  ),
}));

/** Parameters are named by nesting depth and place, so that no full path has a name twice. */
const spell = (path, tag) => path.map((text, at) => (text === ':' ? `:${tag}${at}` : text));
const written = (path, tag) => `/${spell(path, tag).join('/')}`;
const paramOf = (id) => ['route0_0', 'mount0_0', 'route1_0', 'prefix1_0'][id.at(-1) % 4];
const note = (id) => (_params, trace) => void trace.push(id);

function build(router, { prefix, items }, id, depth) {
  for (const [index, item] of items.entries()) {
    const own = id + index;
    if (item.kind === 'route') router.GET(written(item.path, `route${depth}_`), note(own));
    if (item.kind === 'guard')
      router.use(...(item.path ? [written(item.path, `guard${depth}_`)] : []), note(own));
    if (item.kind === 'param')
      router.param(paramOf(own), (value, trace) => void trace.push(`${own}=${value}`));
    const paths = item.paths?.map((path) => written(path, `mount${depth}_`));
    if (item.kind === 'scope')
      router.scope(paths[0], (scoped) => build(scoped, item.node, own, depth + 1));
    if (item.kind === 'mount') router.use(paths, create(item.node, own, depth + 1));
    // A call in the middle must not freeze anything.
    router.find('GET', '/a', []).catch(() => {});
  }
  return router.prefix(written(prefix, `prefix${depth}_`));
}

function create(tree, id, depth) {
  const router = build(new RouteManager({ onDuplicate() {} }), tree, id, depth);
  return tree.cloned ? new RouteManager(router) : router;
}

/** The model: every route with its full path and the guards and handlers of the routers above it. */
function flatten({ prefix, items }, id, depth, above, outer) {
  const base = [...above, ...spell(prefix, `prefix${depth}_`)];
  const numbered = items.map((item, index) => ({ ...item, id: id + index }));
  const hooks = [
    ...outer,
    ...numbered.map((item) => ({
      ...item,
      under: item.path ? [...base, ...spell(item.path, 'guard')] : [],
    })),
  ];
  return numbered.flatMap((item) =>
    item.kind === 'route'
      ? [{ id: item.id, path: [...base, ...spell(item.path, `route${depth}_`)], hooks }]
      : (item.paths ?? []).flatMap((path) =>
          flatten(
            item.node,
            item.id,
            depth + 1,
            [...base, ...spell(path, `mount${depth}_`)],
            hooks,
          ),
        ),
  );
}

const isParam = (text) => text.startsWith(':');
const startsWith = (call, path) =>
  path.length <= call.length && path.every((text, at) => isParam(text) || text === call[at]);

function expectedTrace(routes, call) {
  const rank = ({ path }) => path.map((text) => Number(isParam(text))).join('');
  const [route] = routes
    .filter(({ path }) => path.length === call.length && startsWith(call, path))
    .sort((a, b) => rank(a).localeCompare(rank(b)));
  if (!route) return [404];
  const lower = call.map((text) => text.toLowerCase());
  const readings = [
    lower,
    posix
      .resolve('/', ...lower)
      .split('/')
      .filter(Boolean),
  ];
  const guards = route.hooks.filter(
    ({ kind, under }) => kind === 'guard' && readings.some((reading) => startsWith(reading, under)),
  );
  const handlers = route.path.flatMap((text, at) =>
    route.hooks
      .filter(({ kind, id }) => kind === 'param' && text === `:${paramOf(id)}`)
      .map(({ id }) => `${id}=${call[at]}`),
  );
  return [...guards.map(({ id }) => id), ...handlers, route.id];
}

test('a generated tree of routers, scopes, prefixes and guards behaves as a naive model', async () => {
  const values = fc.array(fc.constantFrom('a', 'b', 'A', 'x', '..', '.'), {
    minLength: 7,
    maxLength: 7,
  });
  let guarded = 0;
  await fc.assert(
    fc.asyncProperty(
      node,
      fc.array(values, { minLength: 3, maxLength: 3 }),
      async (tree, fillings) => {
        const router = create(tree, '#', 0);
        const routes = flatten(tree, '#', 0, [], []);
        const filled = routes.flatMap(({ path }) =>
          fillings.map((filling) =>
            path.map((text, at) => (isParam(text) ? filling[at % 7] : text)),
          ),
        );
        for (const call of [...filled, ...fillings.map((filling) => filling.slice(0, 2))]) {
          const trace = [];
          await router
            .find('GET', `/${call.join('/')}`, trace)
            .catch((error) => trace.push(error.code ?? error));
          expect(trace, call.join('/')).toEqual(expectedTrace(routes, call));
          guarded += trace.length > 2 ? 1 : 0;
        }
      },
    ),
    { seed: 20_240_229, numRuns: 600 },
  );
  expect(guarded).toBeGreaterThan(500);
});
