import { type AnyRouteManager, respond } from 'one-track';
import type { CallCommand } from '../command/command.js';
import { withQuery } from '../command/fields.js';
import { EXIT } from '../exit.js';
import { readData } from '../input/data.js';
import { printAnswer } from '../output/answer.js';
import type { Streams } from '../output/streams.js';
import { alignColumns } from '../output/table.js';
import { nearestRoutes } from './nearest.js';

/** Makes one call and prints its answer. */
export async function runCall(
  router: AnyRouteManager,
  command: CallCommand,
  streams: Streams,
): Promise<number> {
  const { method, data } = command;
  const path = withQuery(command.path, command.querystring);
  const headers = { ...command.headers };
  if (data !== undefined) headers['content-type'] ??= 'application/json';
  const body = data === undefined ? undefined : await readData(data, headers['content-type']);
  const onError = (error: unknown): void => streams.report(error);
  const answer = await respond(router, { method, path, headers, body }, { onError });
  try {
    await printAnswer(answer, command.include, streams);
  } catch (error) {
    streams.report(error, 'The answer broke off');
    return EXIT.failed;
  }
  if (answer.status < 400) return EXIT.ok;
  if (answer.kind === 'miss') streams.stderr.write(suggestion(router, method, path));
  return EXIT.failed;
}

function suggestion(router: AnyRouteManager, method: string, path: string): string {
  const rows = nearestRoutes(router, method, path).map((route) => [route.method, route.path]);
  if (rows.length === 0) return 'No route is near. --routes lists them all.\n';
  return `Did you mean:\n  ${alignColumns(rows).join('\n  ')}\n`;
}
