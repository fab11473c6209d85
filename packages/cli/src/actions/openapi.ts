import type { AnyRouteManager } from 'one-track';
import { asInputError, EXIT } from '../exit.js';
import { explainMissing } from '../optional.js';
import { formatJson } from '../output/json.js';
import type { Streams } from '../output/streams.js';

/** Prints the OpenAPI document of the routes. It is indented in a file too, for readable diffs. */
export async function printDocument(router: AnyRouteManager, { stdout }: Streams): Promise<number> {
  const { toOpenAPI } = await import('one-track-openapi').catch(
    explainMissing('--openapi', 'one-track-openapi'),
  );
  const document = asInputError(() => toOpenAPI(router));
  await stdout.write(formatJson(JSON.stringify(document, null, 2), stdout));
  return EXIT.ok;
}
