// Validators compile on first use, so this uses each: one call for every operation and every response.
import { Reply, respond } from 'one-track';
import { fromOpenAPI, loadDocument } from 'one-track-openapi';
import { serveRounds } from '../support/contenders.js';

const apiDoc = await loadDocument(process.argv[2]);
const operations = Object.entries(apiDoc.paths).flatMap(([template, item]) =>
  Object.entries(item).map(([method, { operationId, responses }]) => ({
    operationId,
    call: { method, path: template.replace(/\{[^}]+\}/g, '1') },
    statuses: Object.keys(responses).map((status) => Number(status) || 599),
  })),
);

async function compile(what, options, callsOf) {
  const answer = (_params, _headers, _body, { wanted }) => new Reply(undefined, { status: wanted });
  const handlers = Object.fromEntries(operations.map(({ operationId }) => [operationId, answer]));
  const router = await fromOpenAPI({ apiDoc, handlers, ...options });
  const start = performance.now();
  let count = 0;
  for (const operation of operations) {
    for (const call of callsOf(operation)) {
      const reached = router.match(call.method, call.path)?.route.meta.operationId;
      if (reached !== operation.operationId) throw new Error(`${call.path} reaches ${reached}`);
      let failure;
      await respond(router, call, {
        onError: (error) => (failure = error.cause?.details ? error.cause : error),
      });
      // An answer that was checked and refused has `details`; a schema that did not compile has none.
      if (failure && !failure.details) throw failure;
      count++;
    }
  }
  return {
    what,
    count,
    ms: performance.now() - start,
    megabytes: process.resourceUsage().maxRSS / 1024,
  };
}

serveRounds(() => {}, [
  await compile('requests', {}, ({ call }) => [{ ...call, wanted: 204 }]),
  await compile(
    'responses',
    { validateRequests: false, validateResponses: true },
    ({ call, statuses }) => statuses.map((wanted) => ({ ...call, wanted })),
  ),
]);
