// Calls the running server. It imports only the type of the app, so none of the server's code loads.
import createClient from 'one-track-client';
import type app from './app.js';

let authorization: string | undefined;
const api = createClient<typeof app>(`http://127.0.0.1:${process.env.PORT ?? 3000}`, {
  headers: () => ({ authorization }),
});

const credentials = { email: `user${Date.now()}@example.com`, password: 'open sesame' };
await api.POST('/accounts', { body: credentials });
const { token } = await api.POST('/accounts/tokens', { body: credentials });
authorization = `Bearer ${token}`;

const order = await api.POST('/orders', { body: { product: 'tea', quantity: 2 } });
console.log(`Order ${order.id} costs ${order.total} cents`);

// `raw` resolves for every status, and the status decides the type of the body.
const cakes = await api.raw.POST('/orders', { body: { product: 'cake', quantity: 50 } });
console.log(cakes.ok ? `Order ${cakes.body.id} is cake` : `No cake: ${cakes.body.error.reason}`);
