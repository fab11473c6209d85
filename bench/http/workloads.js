import { callFor, shuffledCalls, TABLES } from '../support/tables.js';
import { APPS, HOOKED_APPS, result, VALIDATED } from './github-apps.js';
import { SERVICE_APPS, SERVICE_BODY } from './service-apps.js';

const HEADERS = 'Host: localhost\r\nUser-Agent: bench\r\nAccept: application/json\r\n';
const ORDER = { product: 'tea', quantity: 2, gift: false };
const RESULT = JSON.stringify(result());

/** A request as bytes, with how its response must begin and end. */
function request(method, path, { body, headers = '', status = 200, ending = RESULT } = {}) {
  const json = JSON.stringify(body) ?? '';
  const type = json && 'Content-Type: application/json\r\n';
  // As `fetch` writes them: these three methods state their length even if it is 0.
  const length = /^(POST|PUT|PATCH)$/.test(method) ? `Content-Length: ${json.length}\r\n` : '';
  const bytes = Buffer.from(
    `${method} ${path} HTTP/1.1\r\n${HEADERS}${headers}${type}${length}\r\n${json}`,
  );
  return { bytes, start: `HTTP/1.1 ${status} `, ending: status === 200 ? ending : '' };
}

const shopPath = () => callFor([{ path: VALIDATED }], 0).path;
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

function mixed(count) {
  const { methods, paths } = shuffledCalls(TABLES.github, count);
  return paths.map((path, index) => request(methods[index], path));
}

/** GET and POST in turn. Every tenth request fails: in the guard, the rule, the query or the handler. */
function serviceRequest(index) {
  const failure =
    index % 10 === 9
      ? ['guard', 'rule', 'query', 'handler'][Math.floor(index / 10) % 4]
      : undefined;
  const path = `${failure === 'handler' ? '/shops/closed/orders' : shopPath()}?limit=${failure === 'query' ? 0 : 20}&currency=eur`;
  return request(index % 2 ? 'POST' : 'GET', path, {
    body: index % 2 ? { ...ORDER, gift: failure !== 'rule', card: 'Happy birthday' } : undefined,
    headers: `Authorization: Bearer ${failure === 'guard' ? 'wrong' : 'secret'}\r\n`,
    status: { guard: 401, rule: 400, query: 400, handler: 404 }[failure],
    ending: SERVICE_BODY,
  });
}

/** The sets of apps. Each app of a set has a process of its own, which takes all the set's workloads. */
export const SETS = { github: APPS, service: SERVICE_APPS, hooks: HOOKED_APPS };

/** For each workload, its set of apps, and `requests(count)`, which gives each a path of its own. */
export const WORKLOADS = {
  'mixed methods': { set: 'github', requests: mixed },
  'validated POST': {
    set: 'github',
    requests: (count) => times(count, () => request('POST', shopPath(), { body: ORDER })),
    // An app that skipped validation would look fast.
    check: () => request('POST', shopPath(), { body: { ...ORDER, quantity: 0 }, status: 400 }),
  },
  'realistic service': { set: 'service', requests: (count) => times(count, serviceRequest) },
  'two hooks': { set: 'hooks', requests: mixed },
};
