import RouteManager, { Only, Reply, RouteError, Send, Tap } from 'one-track';
import validate from 'one-track-validate';
import { z } from 'zod';
import { PRODUCTS } from './orders.js';

const STAFF_KEY = process.env.STAFF_KEY ?? 'demo';

const Status = z.enum(['open', 'shipped']);
const NewOrder = z.object({
  product: z.enum(PRODUCTS).describe('What to buy'),
  quantity: z.int().min(1).max(100).default(1).describe('How many'),
});
const Order = NewOrder.extend({
  id: z.int().positive(),
  total: z.int().positive().describe('In cents'),
  status: Status,
}).meta({ id: 'Order' });
const failure = (description) =>
  z.object({ code: z.int(), message: z.string() }).describe(description);
const NotFound = failure('There is no order with this number');
const AlreadyShipped = failure('The order has already been shipped');
const StaffKey = z.string().meta({ description: 'The key of the staff', examples: ['demo'] });
const params = { id: z.coerce.number().int().positive().describe('The number of the order') };
const id = (params) => [params.id];

export function routes(orders, queue) {
  const customers = new RouteManager()
    .GET(
      'listOrders',
      '/',
      validate({
        query: { status: Status.optional().describe('Only orders with this status') },
        200: z.array(Order),
      }),
      Send((_params, _headers, _body, { query }) => [query.status]).to([orders, 'list']),
      { summary: 'List orders', tags: ['Orders'], tool: true },
    )
    .GET(
      'showOrder',
      '/:id',
      validate({ params, 200: Order, 404: NotFound }),
      Send(id).to([orders, 'find']),
      { summary: 'Show an order', tags: ['Orders'], tool: true },
    )
    .POST(
      'placeOrder',
      '/',
      validate({ body: NewOrder, 201: Order }),
      Send((_params, _headers, body) => [body.product, body.quantity]).to([orders, 'place']),
      Tap((order) => queue.enqueue('POST', `/orders/${order.id}/receipt`)),
      (order) =>
        new Reply(order, { status: 201, headers: { location: router.url('showOrder', order.id) } }),
      { summary: 'Place an order', tags: ['Orders'], tool: true },
    );

  const staff = new RouteManager()
    .use(
      validate({ headers: { 'x-staff-key': StaffKey }, config: { httpErrorCode: 401 } }),
      (_params, headers) => {
        if (headers['x-staff-key'] !== STAFF_KEY)
          throw new RouteError(401, 'That is not the staff key');
      },
    )
    .POST(
      'shipOrder',
      '/:id/ship',
      validate({ params, 200: Order, 404: NotFound, 409: AlreadyShipped }),
      Send(id).to([orders, 'ship']),
      { summary: 'Ship an order', tags: ['Staff'] },
    );

  const jobs = new RouteManager().POST(
    '/:id/receipt',
    Only('job'),
    validate({ params }),
    Send(id).to([orders, 'receipt']),
    (receipt) => console.log(receipt),
  );

  const router = new RouteManager()
    .use('/orders', customers, staff, jobs)
    .redirect('/', '/manual', 302);
  return router;
}
