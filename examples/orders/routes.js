// The one module of routes that the server, the command line and the worker all run.
import RouteManager, { Reply, RouteError, Send } from 'one-track';
import validate from 'one-track-validate';
import { z } from 'zod';
import { Orders, PRODUCTS } from './orders.js';

const STAFF_KEY = process.env.STAFF_KEY ?? 'demo';

const orders = new Orders();
orders.place('tea', 2);

const Status = z.enum(['open', 'shipped']);
const NewOrder = z.object({
  product: z.enum(PRODUCTS),
  quantity: z.int().min(1).max(100).default(1),
});
const Order = NewOrder.extend({
  id: z.int().positive(),
  total: z.int().positive().describe('In cents'),
  status: Status,
}).meta({ id: 'Order' });
const StaffKey = z.string().meta({ description: 'The key of the staff', examples: ['demo'] });
const params = { id: z.coerce.number().int().positive().describe('The number of the order') };
const id = (params) => [params.id];

const customers = new RouteManager()
  .GET(
    '/',
    validate({ query: { status: Status.optional() }, 200: z.array(Order) }),
    Send((_params, _headers, _body, { query }) => [query.status]).to([orders, 'list']),
    { summary: 'List orders', tags: ['Orders'] },
  )
  .GET('order', '/:id', validate({ params, 200: Order }), Send(id).to([orders, 'find']), {
    summary: 'Show an order',
    tags: ['Orders'],
  })
  .POST(
    '/',
    validate({ body: NewOrder, 201: Order }),
    Send((_params, _headers, body) => [body.product, body.quantity]).to([orders, 'place']),
    (order) =>
      new Reply(order, { status: 201, headers: { location: router.url('order', order.id) } }),
    { summary: 'Place an order', tags: ['Orders'] },
  );

const staff = new RouteManager()
  .use(
    validate({ headers: { 'x-staff-key': StaffKey }, config: { httpErrorCode: 401 } }),
    (_params, headers) => {
      if (headers['x-staff-key'] !== STAFF_KEY)
        throw new RouteError(401, 'That is not the staff key');
    },
  )
  .POST('/:id/ship', validate({ params, 200: Order }), Send(id).to([orders, 'ship']), {
    summary: 'Ship an order',
    tags: ['Staff'],
  });

const router = new RouteManager().use('/orders', customers, staff);

export default router;
