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

/** An input of a route that is a whole number. */
interface Field {
  name: string;
  minimum: number;
  description: string;
  default?: number;
}

const SEQUENCE = { name: 'sequence', minimum: 1, description: "The dead letter's sequence number" };
const AFTER = {
  name: 'after',
  minimum: 0,
  default: 0,
  description: 'List only those with a higher sequence number',
};
const LIMIT = {
  name: 'limit',
  minimum: 1,
  default: PAGE_SIZE,
  description: 'The maximum number to list',
};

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
    return queue.deadLetters({ after: read(AFTER, after), limit: read(LIMIT, limit) });
  }

  const withLetter = (action: 'retry' | 'discard'): ((params: object) => Promise<void>) =>
    describing({ params: [SEQUENCE] }, async (params: { sequence?: unknown }) => {
      const sequence = read(SEQUENCE, params.sequence);
      const [letter] = await queue.deadLetters({ after: sequence - 1, limit: 1 });
      if (letter?.sequence === sequence) return queue[action](letter);
      throw new RouteError(404, `There is no dead letter ${sequence}`);
    });

  const routes = [
    ['stats', 'GET', '/stats', () => queue.stats()],
    ['list', 'GET', '/dead-letters', describing({ query: [AFTER, LIMIT] }, list)],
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

function read({ name, minimum, default: fallback }: Field, given: unknown): number {
  if (given === undefined && fallback !== undefined) return fallback;
  if (/^\d{1,15}$/.test(String(given)) && Number(given) >= minimum) return Number(given);
  throw new RouteError(400, `${name} must be a whole number, ${minimum} or more`);
}

/**
 * Describes a handler's inputs as `validate` does, with Standard Schemas, so that they become flags
 * of a command and parameters in OpenAPI. This package does not depend on a schema library.
 */
function describing<Handler extends object>(
  parts: Record<string, Field[]>,
  handler: Handler,
): Handler {
  const schemasOf = (fields: Field[]): object =>
    Object.fromEntries(fields.map((field) => [field.name, toStandardSchema(field)]));
  const description = Object.entries(parts).map(([part, fields]) => [part, schemasOf(fields)]);
  return Object.assign(handler, { description: Object.fromEntries(description) });
}

function toStandardSchema(field: Field): object {
  const { name: _name, ...keywords } = field;
  const toJsonSchema = (): object => ({ type: 'integer', ...keywords });
  function validate(given: unknown): object {
    try {
      return { value: read(field, given) };
    } catch (error) {
      return { issues: [{ message: (error as Error).message }] };
    }
  }
  const jsonSchema = { input: toJsonSchema, output: toJsonSchema };
  return { '~standard': { version: 1, vendor: 'one-track', validate, jsonSchema } };
}
