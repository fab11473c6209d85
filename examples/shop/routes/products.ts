import RouteManager, { type CallArgs, Only, Send } from 'one-track';
import validate from 'one-track-validate';
import type { Pool } from 'pg';
import { z } from 'zod';
import { changeStock, listProducts } from '../orders.js';

export const ProductName = z.string().regex(/^[a-z-]+$/);
const Product = z
  .object({ name: z.string(), price: z.int().describe('In cents'), stock: z.int() })
  .meta({ id: 'Product' });

export const productRoutes = (pool: Pool) =>
  new RouteManager<CallArgs>()
    .GET('listProducts', '/', validate({ 200: z.array(Product) }), () => listProducts(pool), {
      summary: 'List what the shop sells',
      tool: true,
    })
    .POST(
      'restock',
      '/:product/stock',
      // For the staff, who have a shell. Over HTTP it is a 404.
      Only('cli'),
      validate({
        params: { product: ProductName },
        body: { quantity: z.int().min(1).max(10_000) },
      }),
      Send(({ product }, _headers, { quantity }) => [pool, product, quantity], changeStock),
      { summary: 'Add to the stock of a product' },
    );
