import { type CallArgs, RouteError, RouteManager } from 'one-track';
import type { LetterKey, Queue } from './types.js';

type Administered = Pick<Queue, 'stats' | 'deadLetters' | 'retry' | 'discard'>;

const PAGE_SIZE = 100;

const SUMMARIES = {
  stats: 'Count the waiting and active jobs, and the dead letters',
  list: 'List the dead letters, oldest first',
  retry: "Queue a dead letter's job again",
  retryAll: 'Queue the jobs of all dead letters again',
  discard: 'Delete a dead letter without running its job',
};

const SEQUENCE = wholeNumber('sequence', 1, "The dead letter's sequence number");
const AFTER = wholeNumber('after', 0, 'List only those with a higher sequence number', 0);
const LIMIT = wholeNumber('limit', 1, 'The maximum number to list', PAGE_SIZE);

/**
 * Routes for inspecting a queue's jobs and for retrying or discarding its dead letters. They check
 * no credentials, so mount them behind a guard, or use them as commands.
 *
 * @example
 * ```js
 * import RouteManager from 'one-track';
 * import { jobsAdmin, memoryQueue } from 'one-track-jobs';
 *
 * const invoices = memoryQueue();
 * const router = new RouteManager().use('/admin/jobs', jobsAdmin(invoices));
 *
 * await invoices.enqueue('POST', '/send');
 * await router.find('GET', '/admin/jobs/stats'); // => { waiting: 1, active: 0, dead: 0 }
 * ```
 */
export function jobsAdmin(queue: Administered): RouteManager {
  if (typeof queue?.deadLetters !== 'function') {
    throw new TypeError('jobsAdmin() needs a client of NATS or a queue, such as memoryQueue()');
  }

  function list(_params: unknown, ...[, , ctx]: Partial<CallArgs>): Promise<unknown> {
    const { after, limit } = ctx?.query ?? {};
    return queue.deadLetters({ after: AFTER.read(after), limit: LIMIT.read(limit) });
  }
  list.description = { query: { after: AFTER, limit: LIMIT } };

  function withLetter(action: 'retry' | 'discard'): (params: object) => Promise<void> {
    async function handler(params: { sequence?: unknown }): Promise<void> {
      const sequence = SEQUENCE.read(params.sequence);
      const [letter] = await queue.deadLetters({ after: sequence - 1, limit: 1 });
      if (letter?.sequence === sequence) return queue[action](letter);
      throw new RouteError(404, `There is no dead letter ${sequence}`);
    }
    return Object.assign(handler, { description: { params: { sequence: SEQUENCE } } });
  }

  const routes = [
    ['stats', 'GET', '/stats', () => queue.stats()],
    ['list', 'GET', '/dead-letters', list],
    ['retry', 'POST', '/dead-letters/:sequence/retry', withLetter('retry')],
    ['retryAll', 'POST', '/dead-letters/retry', () => retryAll(queue)],
    ['discard', 'DELETE', '/dead-letters/:sequence', withLetter('discard')],
  ] as const;
  return new RouteManager().register(
    routes.map(([name, method, path, handler]) => {
      return { name, method, path, handler, meta: { summary: SUMMARIES[name], tags: ['Jobs'] } };
    }),
  );
}

async function retryAll(queue: Administered): Promise<{ retried: number }> {
  // All are listed first, or a job that fails again would be retried without end.
  const letters: LetterKey[] = [];
  for (let size = PAGE_SIZE; size === PAGE_SIZE; ) {
    const page = await queue.deadLetters({ after: letters.at(-1)?.sequence, limit: PAGE_SIZE });
    for (const { sequence, failedAt } of page) letters.push({ sequence, failedAt });
    size = page.length;
  }
  let retried = 0;
  for (const letter of letters) {
    try {
      await queue.retry(letter);
      retried++;
    } catch (cause) {
      const { code, message } = cause as RouteError;
      // Someone else may have retried or discarded it meanwhile.
      if (code !== 404) throw new RouteError(code, message, { cause, details: { retried } });
    }
  }
  return { retried };
}

type Input = { read(given: unknown): number; '~standard': object };

/**
 * An input of a route, as a Standard Schema. In a handler's `description`, where `validate` puts its
 * own, it becomes a command's flag and a parameter in OpenAPI. This package has no schema library.
 */
function wholeNumber(name: string, minimum: number, description: string, fallback?: number): Input {
  function read(given: unknown): number {
    if (given === undefined && fallback !== undefined) return fallback;
    if (/^\d{1,15}$/.test(String(given)) && Number(given) >= minimum) return Number(given);
    throw new RouteError(400, `${name} must be a whole number, ${minimum} or more`);
  }
  function validate(given: unknown): object {
    try {
      return { value: read(given) };
    } catch (error) {
      return { issues: [{ message: (error as Error).message }] };
    }
  }
  const optional = fallback !== undefined && { default: fallback };
  const toJsonSchema = (): object => ({ type: 'integer', minimum, ...optional, description });
  const jsonSchema = { input: toJsonSchema, output: toJsonSchema };
  return { read, '~standard': { version: 1, vendor: 'one-track', validate, jsonSchema } };
}
