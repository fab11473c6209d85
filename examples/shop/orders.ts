// Products and orders. This file knows nothing about requests. Prices are in cents.
import type { User } from './accounts.js';
import { mail } from './mail.js';
import type { Db } from './schema.js';

export interface Product {
  name: string;
  price: number;
  stock: number;
}

export interface Order {
  id: number;
  product: string;
  quantity: number;
  total: number;
  placedAt: Date;
}

const ORDER = 'orders.id, product, quantity, total, placed_at as "placedAt"';

export async function listProducts(db: Db): Promise<Product[]> {
  return (await db.query<Product>('select name, price, stock from products order by name')).rows;
}

export async function changeStock(db: Db, name: string, change: number): Promise<Product> {
  const { rows } = await db.query<Product>(
    'update products set stock = stock + $2 where name = $1 returning name, price, stock',
    [name, change],
  );
  if (!rows[0]) throw { code: 404, message: `There is no product ${name}` };
  return rows[0];
}

/** Needs a transaction, whose rollback puts back the stock of an order that fails. */
export async function place(tx: Db, user: User, product: string, quantity: number): Promise<Order> {
  const { price, stock } = await changeStock(tx, product, -quantity);
  if (stock < 0) throw { code: 409, message: `Only ${stock + quantity} left` };
  const { rows } = await tx.query<Order>(
    `insert into orders (user_id, product, quantity, total) values ($1, $2, $3, $4)
     returning ${ORDER}`,
    [user.id, product, quantity, price * quantity],
  );
  if (!rows[0]) throw new Error('The order was not stored');
  return rows[0];
}

export async function list(db: Db, user: User): Promise<Order[]> {
  const latest = `select ${ORDER} from orders where user_id = $1 order by id desc limit 100`;
  return (await db.query<Order>(latest, [user.id])).rows;
}

export async function find(db: Db, user: User, id: number): Promise<Order> {
  const { rows } = await db.query<Order>(
    `select ${ORDER} from orders where id = $1 and user_id = $2`,
    [id, user.id],
  );
  if (!rows[0]) throw { code: 404, message: `There is no order ${id}` };
  return rows[0];
}

/**
 * A job may run twice, so this marks the order. It needs a transaction, whose rollback removes the
 * mark if the mail fails. Only a failure between the mail and the commit sends a second receipt.
 */
export async function sendReceipt(tx: Db, id: number): Promise<void> {
  const { rows } = await tx.query<Order & { email: string }>(
    `update orders set receipt_sent = true from users
     where orders.id = $1 and not receipt_sent and users.id = user_id returning ${ORDER}, email`,
    [id],
  );
  if (!rows[0]) return;
  const { email, quantity, product, total } = rows[0];
  await mail.send(email, `Order ${id}: ${quantity} ${product} for ${(total / 100).toFixed(2)}`);
}
