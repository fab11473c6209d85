// Loads the description with one library, says what that took, and then times calls.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { serveRounds } from '../support/contenders.js';

const [file, name] = process.argv.slice(2);
const ROUND_MS = 200;

const headers = { 'content-type': 'application/json' };
const issues = '/repos/a/b/issues';

/** For each call: what is sent, and a change to it that must be refused. */
const CALLS = {
  list: [
    { method: 'GET', path: `${issues}?state=open&per_page=5`, headers: {} },
    { path: `${issues}?per_page=five` },
  ],
  comment: [
    { method: 'POST', path: `${issues}/7/comments`, headers, body: { body: 'Thanks' } },
    { body: {} },
  ],
  issue: [
    {
      method: 'POST',
      path: issues,
      headers,
      body: { title: 'Bug', labels: ['a'], milestone: null },
    },
    { body: { labels: [] } },
  ],
};
const ok = () => 200;
const handlers = { 'issues/list-for-repo': ok, 'issues/create-comment': ok, 'issues/create': ok };

let importMs = 0;
async function timedImport(specifier) {
  const start = performance.now();
  const module = await import(specifier);
  importMs += performance.now() - start;
  return module;
}

/** Each gives a function from a call to its status. */
const LOADERS = {
  async 'read and JSON.parse'() {
    assert.ok(JSON.parse(readFileSync(file, 'utf8')).paths);
  },
  async 'one-track'() {
    const { respond } = await timedImport('one-track');
    const { fromOpenAPI } = await timedImport('one-track-openapi');
    const router = await fromOpenAPI({ apiDoc: file, handlers });
    assert.ok(router.match('GET', issues));
    return async (call) => (await respond(router, call)).status;
  },
  async 'openapi-backend'() {
    const { OpenAPIBackend } = await timedImport('openapi-backend');
    const definition = JSON.parse(readFileSync(file, 'utf8'));
    // Without `quick` it compiles every validator at load, and stops at the first that it cannot.
    const api = new OpenAPIBackend({
      definition,
      quick: true,
      ajvOpts: { logger: false },
      handlers: { ...handlers, validationFail: () => 400 },
    });
    await api.init();
    return (call) => api.handleRequest({ ...call, query: call.path.split('?')[1] });
  },
};

const began = performance.now();
const statusOf = await LOADERS[name]();
const ms = performance.now() - began;
const ready = { ms, loadMs: ms - importMs, megabytes: process.resourceUsage().maxRSS / 1024 };

async function verify([good, change]) {
  try {
    const start = performance.now();
    assert.equal(await statusOf(good), 200, 'refuses a good call');
    const ms = performance.now() - start;
    assert.equal(await statusOf({ ...good, ...change }), 400, 'takes a bad call');
    return { label: `${good.method} ${good.path}`, ms };
  } catch (error) {
    return { failure: error.message };
  }
}

async function microsecondsFor([call]) {
  const start = performance.now();
  let count = 0;
  for (; performance.now() - start < ROUND_MS; count++) await statusOf(call);
  return ((performance.now() - start) * 1000) / count;
}

serveRounds((message) => (message.verify ? verify : microsecondsFor)(CALLS[message.call]), ready);
