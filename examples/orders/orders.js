// The business of the shop. It imports nothing, and knows nothing of routes or transports.

const PRICES = { tea: 350, coffee: 420, cake: 500 };

/** What the shop sells. */
export const PRODUCTS = Object.keys(PRICES);

/** Orders, kept in memory. Prices are in cents. */
export class Orders {
  #orders = [];

  list(status) {
    return this.#orders.filter((order) => !status || order.status === status);
  }

  find(id) {
    const order = this.#orders[id - 1];
    if (!order) throw { code: 404, message: `There is no order ${id}` };
    return order;
  }

  place(product, quantity) {
    const id = this.#orders.length + 1;
    this.#orders.push({ id, product, quantity, total: PRICES[product] * quantity, status: 'open' });
    return this.find(id);
  }

  receipt(id) {
    const { quantity, product, total } = this.find(id);
    return `Receipt for order ${id}: ${quantity} ${product}, ${total} cents`;
  }

  ship(id) {
    const order = this.find(id);
    if (order.status !== 'open')
      throw { code: 409, message: `Order ${id} has already been shipped` };
    order.status = 'shipped';
    return order;
  }
}
