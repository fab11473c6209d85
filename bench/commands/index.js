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

/** The first of these that matches a schema's pattern is used. */
const STRINGS = ['007', 'AAAA', '1.0.0', `sha256:${'a'.repeat(64)}`, 'refs/heads/a', 'ssh-rsa A'];

function sampleString({ format, pattern = '', minLength = 0 }) {
  const string = STRINGS.find((candidate) => new RegExp(pattern).test(candidate)) ?? STRINGS[0];
  return FORMATS[format] ?? string.padEnd(minLength, '7');
}

/** A simple value for a schema. The route may still reject it. */
function sampleOf(schema) {
  const [branch] = schema.oneOf ?? schema.anyOf ?? schema.allOf ?? [];
  if (branch)
    return sampleOf({ ...schema, oneOf: undefined, anyOf: undefined, allOf: undefined, ...branch });
  if (schema.enum) return schema.enum[0];
  const [type] = [schema.type ?? (schema.properties ? 'object' : 'string')].flat();
  if (type === 'array') return Array(schema.minItems || 1).fill(sampleOf(schema.items ?? {}));
  if (type === 'boolean') return true;
  if (type === 'integer' || type === 'number') return schema.minimum ?? 1;
  if (type !== 'object') return sampleString(schema);
  const required = schema.required ?? Object.keys(schema.properties ?? {}).slice(0, 1);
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

const ALL_FIELDS = 'reached their handler, with a flag for every field';
const SOME_FIELDS = 'reached it with the required fields and one more';
const FAILED = 'did not reach it';

function flagFor(field) {
  const value = field.isFile ? fileURLToPath(import.meta.url) : sampleOf(field.schema);
  const flag = field.key === undefined ? 'body' : `${field.in}.${field.key}`;
  return `--${flag}=${typeof value === 'string' ? value : JSON.stringify(value)}`;
}

/** Tries all fields, and then the required ones with one other at a time. */
async function runOperation(route) {
  const name = route.meta.operationId;
  const { fields, schema } = routeInput(router, route);
  const required = fields.filter((field) => schema.required?.includes(field.name));
  const others = fields.filter((field) => !required.includes(field));
  let output;
  for (const given of [fields, ...others.map((field) => [...required, field])]) {
    ({ output } = await capture(router, [name, ...given.map(flagFor), '--']));
    if (output === name) return given === fields ? ALL_FIELDS : SOME_FIELDS;
  }
  console.error(`${name}: ${output.trim().split('\n').at(-1).slice(0, 160)}`);
  return FAILED;
}

const counts = { [ALL_FIELDS]: 0, [SOME_FIELDS]: 0, [FAILED]: 0 };
const helpTimes = [];
for (const route of router.routes) {
  const name = route.meta.operationId;
  const started = performance.now();
  const help = await capture(router, [name, '--help']);
  helpTimes.push(performance.now() - started);

  counts[help.code === 0 ? await runOperation(route) : FAILED]++;
}

const started = performance.now();
mcp(router, { name: 'bench', version: '1.0.0', include: () => true });
printTable(
  `${router.routes.length} operations as commands`,
  ['', ''],
  [
    ...Object.entries(counts),
    ['median ms for one command’s help, after loading', figure(median(helpTimes))],
    ['ms to make all of them MCP tools', figure(performance.now() - started)],
  ],
);
process.exitCode = counts[FAILED] > 0 ? 1 : 0;
