import { checkKeys, checkOption, checkOptions, FUNCTION, type Rule } from '../base/options.js';
import { describeValue, isRecord } from '../base/values.js';
import { endsWithin } from '../base/wait.js';
import { isRouter } from '../router/is-router.js';
import type {
  App,
  AppOptions,
  AppSetup,
  Exact,
  NoUnknownOption,
  StopOptions,
} from './app-types.js';
import { CORS_RULES } from './cors.js';

/** The key of an app's function that makes an `AppRun`. Registered, so that copies of core agree. */
const RUN = Symbol.for('one-track.app');

/** The key under which a queue lists the options of its `work`. */
const WORK_OPTIONS = Symbol.for('one-track.work-options');

const STOP_TIMEOUT_MS = 25_000;
/** What an `onStop` function gets at least, so that one that hangs does not starve the others. */
const GRACE_MS = 1000;

const OBJECT: Rule = { is: 'an object', accepts: isRecord };
const RULES: Record<keyof AppOptions, Rule> = {
  router: { is: 'a RouteManager', accepts: isRouter, required: true },
  http: OBJECT,
  jobs: {
    is: 'an object with a queue, such as { queue: memoryQueue() }',
    accepts: (value) => FUNCTION.accepts(Object(value).queue?.work),
  },
  mcp: OBJECT,
  onError: FUNCTION,
};
// The values of these are validated by the functions that they are passed to.
const HTTP_KEYS = ['port', 'host', 'bodyLimit', 'cors', 'onError', 'docs', 'log'];
const DOCS_KEYS = ['spec', 'docsDir', 'server'];
const MCP_KEYS = ['name', 'version', 'include', 'headers', 'headerArguments', 'onError'];

/**
 * Defines an application: what it opens, its router and options, and how it closes. The `one-track`
 * command runs it in every mode, and `start()` runs it in a test or in a server of your own.
 *
 * @example
 * ```js
 * import RouteManager, { defineApp } from 'one-track';
 *
 * const app = defineApp(({ onStop }) => {
 *   const visits = new Map();
 *   onStop(() => visits.clear());
 *   return { router: new RouteManager().GET('/visits', () => visits.size) };
 * });
 *
 * const { router, stop } = await app.start();
 * await router.find('GET', '/visits'); // => 0
 * await stop();
 * ```
 */
export function defineApp<Options extends AppOptions & Exact<Options>>(
  this: NoUnknownOption<Options>,
  setup: AppSetup<Options>,
): App<Options> {
  if (typeof setup !== 'function') {
    throw new TypeError(
      `defineApp takes a function that returns { router }, not ${describeValue(setup)}`,
    );
  }
  const app: App<Options> = {
    async start() {
      const run = new AppRun(setup);
      try {
        return { ...(await run.ready), stop: run.stop.bind(run) };
      } catch (error) {
        // The caller needs the reason why the app did not start, so this one can only be logged.
        await run.stop().catch(console.error);
        throw error;
      }
    },
  };
  return Object.assign(app, { [RUN]: () => new AppRun(setup) });
}

/** One start of an app. The command line uses it directly, to stop an app that is still starting. */
export class AppRun<Options extends AppOptions = AppOptions> {
  /** Resolves to what `setup` returned, once that is validated. */
  readonly ready: Promise<Options>;
  readonly #controller = new AbortController();
  readonly #closers: (() => unknown)[] = [];
  #stopped: Promise<void> | undefined;

  constructor(setup: AppSetup<Options>) {
    const onStop = (close: () => unknown): void => {
      if (typeof close !== 'function')
        throw new TypeError(`onStop takes a function, not ${describeValue(close)}`);
      this.#closers.push(close);
      // Nothing else would close what is opened this late.
      this.#stopped?.catch(() => {}).then(() => this.#close(0).catch(console.error));
    };
    this.ready = (async () => {
      const options = validate(await setup({ onStop, signal: this.#controller.signal }));
      // The queue closes first, because it may be using a pool that `setup` has opened.
      const { jobs } = options;
      if (jobs) onStop(() => jobs.queue.close());
      return options;
    })();
  }

  /** Aborts the signal of `setup`. Requests and jobs may still be running. */
  beginStop(): void {
    this.#controller.abort();
  }

  /** Runs the `onStop` functions, once however often it is called. */
  stop({ timeout = STOP_TIMEOUT_MS }: StopOptions = {}): Promise<void> {
    this.beginStop();
    this.#stopped ??= this.#close(timeout);
    return this.#stopped;
  }

  async #close(timeout: number): Promise<void> {
    const deadline = performance.now() + timeout;
    const errors: unknown[] = [];
    const lines: string[] = [];
    for (let close = this.#closers.pop(); close; close = this.#closers.pop()) {
      try {
        const limit = Math.max(deadline - performance.now(), GRACE_MS);
        if (!(await endsWithin(limit, close())))
          throw new Error(`It did not finish within ${Math.round(limit / 1000)} s`);
      } catch (error) {
        errors.push(error);
        const reason = oneLine(Object(error).message ?? describeValue(error));
        lines.push(`onStop(${close.name || oneLine(close).slice(0, 80)}) failed: ${reason}`);
      }
    }
    if (errors.length > 0) throw new AggregateError(errors, lines.join('\n'));
  }
}

function validate<Options extends AppOptions>(options: Options): Options {
  if (!isRecord(options) || isRouter(options))
    throw new TypeError('The function given to defineApp must return { router }');
  checkOptions('An app', options, RULES);
  const { http = {}, mcp = {}, jobs }: AppOptions = options;
  checkKeys(http, HTTP_KEYS, 'option of http');
  checkKeys(mcp, MCP_KEYS, 'option of mcp');
  if (http.log !== false) checkOption('log', http.log, { ...FUNCTION, is: 'false or a function' });
  if (http.docs !== false) checkOption('docs', http.docs, { ...OBJECT, is: 'false or an object' });
  checkKeys(http.docs || {}, DOCS_KEYS, 'option of http.docs');
  if (isRecord(http.cors)) checkNames('cors', http.cors, Object.keys(CORS_RULES));
  const workKeys: string[] | undefined = Object(jobs?.queue)[WORK_OPTIONS];
  if (workKeys) checkNames('jobs', jobs, ['queue', ...workKeys]);
  return options;
}

/** Leaves the values alone, as they may be unset in a mode that does not use them. */
function checkNames(owner: string, options: unknown, names: string[]): void {
  checkOptions(owner, options, Object.fromEntries(names.map((name) => [name, null])));
}

function oneLine(text: unknown): string {
  return String(text).replace(/\s+/g, ' ');
}
