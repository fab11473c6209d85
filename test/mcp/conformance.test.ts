// The official conformance suite, which needs a newer Node than the oldest that we support.
import { join } from 'node:path';
import RouteManager, { Reply, RouteError } from 'one-track';
import mcp from 'one-track-mcp';
import toNode from 'one-track-node';
import { expect, test } from 'vitest';
import { listen } from '../support/http.js';
import { ROOT, run, scratchFolder } from '../support/processes.js';
import { INFO } from './support.js';

const SUITE = join(ROOT, 'node_modules/@modelcontextprotocol/conformance/dist/index.js');
const file = (type) => () =>
  new Reply(Uint8Array.of(0x89, 0), { headers: { 'content-type': type } });

const TOOLS = {
  test_simple_text: () => 'Hello',
  test_image_content: file('image/png'),
  test_audio_content: file('audio/wav'),
  test_embedded_resource: file('application/pdf'),
  test_error_handling: () => new RouteError(409),
  test_tool_with_progress(_params, _headers, _body, ctx) {
    for (const done of [0, 50, 100]) ctx.mcp.progress(done, 100);
    return 'Done';
  },
};

// The suite's other scenarios for tools need logging, sampling, elicitation or several blocks.
const SCENARIOS = [
  ...['server-initialize', 'ping', 'tools-list', 'tools-call-simple-text', 'tools-call-image'],
  ...['tools-call-audio', 'tools-call-embedded-resource', 'tools-call-error'],
  ...['tools-call-with-progress', 'dns-rebinding-protection'],
];

test('the scenarios for what a route can do pass', { timeout: 300_000 }, async ({ skip }) => {
  const node = await run(process.execPath, ['scripts/runtime.js', 'node']);
  if (node.code !== 0) {
    console.warn('The MCP conformance suite did not run. Install micromamba, or set NODE_24.');
    skip();
  }
  const router = new RouteManager();
  for (const [name, step] of Object.entries(TOOLS))
    router.POST(name, `/${name}`, step, { tool: true });
  const url = await listen(toNode(mcp(router, INFO)));
  const { stdout } = await run(node.stdout.trim(), [SUITE, 'server', '--url', url], {
    cwd: scratchFolder(),
  });
  const passed = [...stdout.matchAll(/^✓ ([\w-]+): [1-9]\d* passed, 0 failed/gm)].map(
    ([, name]) => name,
  );
  expect(passed).toEqual(expect.arrayContaining(SCENARIOS));
});
