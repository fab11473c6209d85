// Vitest's functions for a file whose tests mostly wait, and so run at the same time. Its own `expect`
// and `onTestFinished` cannot tell which of several running tests has called them; these can.
import { AsyncLocalStorage } from 'node:async_hooks';
import * as vitest from 'vitest';

const running = new AsyncLocalStorage<vitest.TestContext>();
vitest.aroundEach((runTest, context) => running.run(context, runTest));

/** The context of the test that has led to this call. */
export const currentTest = () => running.getStore();

export const describe = vitest.describe.concurrent;
export const test = vitest.test.concurrent;

export const onTestFinished = (cleanUp) => (currentTest() ?? vitest).onTestFinished(cleanUp);

const ownExpect = () => (currentTest() ?? vitest).expect;
export const expect = new Proxy(vitest.expect, {
  apply: (_target, _this, [value, message]) => ownExpect()(value, message),
  get: (_target, name) => ownExpect()[name],
});

/** Returns a function that takes over a method's calls from the current test, and lists their first arguments. */
function catcher(owner, method) {
  const caught = new WeakMap();
  let isPatched = false;
  return () => {
    const original = owner[method];
    if (!isPatched) {
      owner[method] = (...args) =>
        void (caught.get(currentTest())?.push(args[0]) ?? original.apply(owner, args));
    }
    isPatched = true;
    const calls = [];
    caught.set(currentTest(), calls);
    return () => calls;
  };
}

/** Silences the current test's process warnings, and returns a function that lists them. */
export const catchWarnings = catcher(process, 'emitWarning');

/** The same for `console.error`. */
export const catchLogs = catcher(console, 'error');
