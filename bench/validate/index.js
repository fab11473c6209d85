// What a validate step adds to a request, beside what its two Zod schemas cost by themselves.
import { RouteManager } from 'one-track';
import { validate } from 'one-track-validate';
import { z } from 'zod';
import { interleave } from '../support/contenders.js';
import { printTable, ratio, summary } from '../support/report.js';

const COUNT = 50_000;
const Params = z.object({ shop: z.string().min(1) });
const Order = z.object({
  product: z.string().min(1),
  quantity: z.number().int().min(1),
  gift: z.boolean(),
});
const headers = { 'content-type': 'application/json' };
const body = { product: 'tea', quantity: 2, gift: false };

/** Nanoseconds of CPU time for one `find` through these steps. */
function timing(...steps) {
  const router = new RouteManager().POST('/shops/:shop/orders', ...steps);
  return async () => {
    const start = process.cpuUsage();
    for (let count = 0; count < COUNT; count++)
      await router.find('POST', '/shops/a/orders', headers, body, {});
    const { user, system } = process.cpuUsage(start);
    return ((user + system) * 1000) / COUNT;
  };
}

const handler = (params, _headers, order) => ({ params, order });
const rows = [];
for (const [name, Body] of [
  ['built-in checks', Order],
  ['with a refinement', Order.refine(({ gift, quantity }) => !gift || quantity === 1)],
  ['with a transform', Order.transform((order) => ({ ...order, total: order.quantity * 3 }))],
  ['with a refined field', Order.extend({ product: z.string().refine((name) => name !== '') })],
]) {
  const samples = await interleave(
    {
      none: timing(handler),
      byHand: timing((params, _headers, order) =>
        handler(Params.safeParse(params).data, headers, Body.safeParse(order).data),
      ),
      step: timing(validate({ params: Params, body: Body }), handler),
    },
    { rounds: 31, warmUp: 5 },
  );
  const [schemas, step] = [samples.byHand, samples.step].map((costs) =>
    costs.map((cost, round) => cost - samples.none[round]),
  );
  rows.push([name, summary(schemas), summary(step), `**${ratio(step, schemas)}**`]);
}
printTable(
  'Added to a request, in ns',
  ['schemas', 'two safeParse calls', 'validate', 'ratio'],
  rows,
);
