// npm run bench -- commands FILE: runs every operation of an OpenAPI document as a command.
// For GitHub's document, see bench/openapi/index.js.
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { run } from 'one-track-cli';
import mcp from 'one-track-mcp';
import { fromOpenAPI, loadDocument } from 'one-track-openapi';
import { routeInput } from 'one-track-openapi/internal';
import { figure, median, printTable } from '../support/report.js';

const [file] = process.argv.slice(2);
if (!file || !existsSync(file)) {
  console.error('Give the path of an OpenAPI document whose operations have an operationId.');
  process.exit(2);
}

const FORMATS = {
  'date-time': '2024-01-01T00:00:00Z',
  date: '2024-01-01',
  uri: 'https://example.com',
  email: 'a@example.com',
};

/** A simple value for a schema. It ignores patterns and conditions, which the route may then reject. */
function sampleOf(schema) {
  const [branch] = schema.oneOf ?? schema.anyOf ?? schema.allOf ?? [];
  if (branch)
    return sampleOf({ ...schema, oneOf: undefined, anyOf: undefined, allOf: undefined, ...branch });
  if (schema.enum) return schema.enum[0];
  const [type] = [schema.type ?? (schema.properties ? 'object' : 'string')].flat();
  if (type === 'array') return [sampleOf(schema.items ?? {})];
  if (type === 'boolean') return true;
  if (type === 'integer' || type === 'number') return schema.minimum ?? 1;
  if (type !== 'object') return FORMATS[schema.format] ?? '007'.padEnd(schema.minLength ?? 0, '7');
  const required = schema.required ?? [];
  return Object.fromEntries(required.map((key) => [key, sampleOf(schema.properties?.[key] ?? {})]));
}

/** Runs a command line in this process, and returns its exit code and its output. */
async function capture(router, argv) {
  let output = '';
  for (const stream of [process.stdout, process.stderr]) {
    stream.write = (chunk, done) => {
      output += Buffer.from(chunk);
      done?.();
    };
  }
  try {
    return { code: await run(router, argv), output };
  } finally {
    for (const stream of [process.stdout, process.stderr]) delete stream.write;
  }
}

const apiDoc = await loadDocument(file);
const ids = Object.values(apiDoc.paths).flatMap((item) =>
  Object.values(item).flatMap(({ operationId }) => operationId ?? []),
);
const handlers = Object.fromEntries(ids.map((id) => [id, () => id]));
const router = await fromOpenAPI({ apiDoc, handlers, security: false });

const counts = {
  'reached their handler': 0,
  'rejected the sample values by validation': 0,
  failed: 0,
};
const helpTimes = [];
for (const route of router.routes) {
  const name = route.meta.operationId;
  const started = performance.now();
  const help = await capture(router, [name, '--help']);
  helpTimes.push(performance.now() - started);

  const flags = routeInput(router, route).fields.flatMap((field) => {
    const value = field.isFile ? fileURLToPath(import.meta.url) : sampleOf(field.schema);
    const flag = field.key === undefined ? 'body' : `${field.in}.${field.key}`;
    return `--${flag}=${typeof value === 'string' ? value : JSON.stringify(value)}`;
  });
  const { code, output } = await capture(router, [name, ...flags, '--']);
  const [reached, rejected, failed] = Object.keys(counts);
  const isRejected = code === 1 && output.includes('Invalid request');
  const outcome =
    help.code !== 0 ? failed : output === name ? reached : isRejected ? rejected : failed;
  counts[outcome]++;
  if (outcome !== reached)
    console.error(`${name}: ${output.trim().split('\n').at(-1).slice(0, 160)}`);
}

const started = performance.now();
mcp(router, { name: 'bench', version: '1.0.0', include: () => true });
printTable(
  `${router.routes.length} operations as commands, with a flag for every field`,
  ['', ''],
  [
    ...Object.entries(counts),
    ['median ms for one command’s help, after loading', figure(median(helpTimes))],
    ['ms to make all of them MCP tools', figure(performance.now() - started)],
  ],
);
process.exitCode = counts.failed > 0 ? 1 : 0;
