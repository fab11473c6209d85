/**
 * Each router behind one face: `add(method, path, id)`, then `ready()` gives its own lookup function.
 * `idOf` reads a result, whose `params` every one of them has built.
 */
export const ROUTERS = {
  async 'one-track'() {
    const { RouteManager } = await import('one-track');
    return () => {
      const router = new RouteManager();
      return {
        add: (method, path, id) => router.on(method, path, () => id),
        ready: () => (method, path) => router.match(method, path),
        idOf: (found) => found.route.steps[0](),
      };
    };
  },

  async memoirist() {
    const { Memoirist } = await import('memoirist');
    return () => {
      const router = new Memoirist();
      return {
        add: (method, path, id) => router.add(method, path, () => id),
        ready: () => (method, path) => router.find(method, path),
        idOf: (found) => found.store(),
      };
    };
  },

  async 'find-my-way'() {
    const { default: findMyWay } = await import('find-my-way');
    return () => {
      const router = findMyWay();
      return {
        add: (method, path, id) => router.on(method, path, () => id),
        ready: () => (method, path) => router.find(method, path),
        idOf: (found) => found.handler(),
      };
    };
  },

  async 'rou3 compiled'() {
    const { addRoute, createRouter } = await import('rou3');
    const { compileRouter } = await import('rou3/compiler');
    return () => {
      const router = createRouter();
      return {
        add: (method, path, id) => addRoute(router, method, path, () => id),
        ready: () => compileRouter(router),
        idOf: (found) => found.data(),
      };
    };
  },

  async '@koa/router'() {
    const { default: Router } = await import('@koa/router');
    return () => {
      const router = new Router();
      const lookUp = (method, path) => {
        const layers = router.match(path, method).pathAndMethod;
        // It gives every route that fits; the others give the one with the most literals.
        const layer = layers.reduce((a, b) => (b.paramNames.length < a.paramNames.length ? b : a));
        return { layer, params: layer.params(path, layer.captures(path), {}) };
      };
      return {
        add: (method, path, id) => router.register(path, [method], () => id),
        ready: () => lookUp,
        idOf: (found) => found.layer.stack[0](),
      };
    };
  },
};

/** Adds a table's routes to a router, and gives its lookup function. */
export function fill(router, table) {
  for (const [id, { method, path }] of table.entries()) router.add(method, path, id);
  return router.ready();
}
