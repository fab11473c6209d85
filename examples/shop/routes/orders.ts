import RouteManager, { type CallArgs, Reply, Send } from 'one-track';
import createClient from 'one-track-client';
import type { Queue } from 'one-track-jobs';
import validate from 'one-track-validate';
import type { Pool } from 'pg';
import { z } from 'zod';
import * as orders from '../orders.js';
import { Failure } from './errors.js';
import type { jobRoutes } from './jobs.js';
import { ProductName } from './products.js';
import { signedIn, transaction } from './steps.js';

const NewOrder = z.object({
  product: ProductName.describe('What to buy'),
  quantity: z.int().min(1).max(100).default(1).describe('How many'),
});
const Order = z
  .object({
    id: z.int(),
    product: z.string(),
    quantity: z.int(),
    total: z.int().describe('In cents'),
    placedAt: z.iso.datetime(),
  })
  .meta({ id: 'Order' });

export function orderRoutes(pool: Pool, queue: Queue) {
  const jobs = createClient<ReturnType<typeof jobRoutes>>(queue);
  return new RouteManager<CallArgs>()
    .use(signedIn(pool))
    .use(transaction(pool))
    .POST(
      'placeOrder',
      '/',
      validate({ body: NewOrder, 201: Order, 404: Failure, 409: Failure }),
      async (_params, _headers, { product, quantity }, { state: { tx, user } }) => {
        const order = await orders.place(tx, user, product, quantity);
        // With `db`, the order and its job are stored together or not at all.
        await jobs.enqueue('POST', '/jobs/receipts', { body: { order: order.id } }, { db: tx });
        return new Reply(order, { status: 201, headers: { location: `/orders/${order.id}` } });
      },
      { summary: 'Place an order', tool: true },
    )
    .GET(
      'listOrders',
      '/',
      validate({ 200: z.array(Order) }),
      Send((_params, _headers, _body, { state }) => [state.tx, state.user], orders.list),
      { summary: 'List your latest 100 orders', tool: true },
    )
    .GET(
      'showOrder',
      '/:id',
      validate({ params: { id: z.int32() }, 200: Order, 404: Failure }),
      Send(({ id }, _headers, _body, { state }) => [state.tx, state.user, id], orders.find),
      { summary: 'Show an order' },
    );
}
