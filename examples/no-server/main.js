import RouteManager, { GET, Send } from 'one-track';

const stock = {
  counts: new Map([['tea', 3]]),
  count(item) {
    return this.counts.get(item) ?? 0;
  },
  add(item, amount) {
    this.counts.set(item, this.count(item) + amount);
  },
};

// A method is any event name, and the arguments after the path are whatever the caller likes.
const router = new RouteManager()
  .GET('/stock/:item', Send(({ item }) => [item]).to([stock, 'count']))
  .on('DELIVERED', '/stock/:item', Send(({ item }, amount) => [item, amount]).to([stock, 'add']));

await router.find('DELIVERED', '/stock/tea', 4);
console.log('tea:', await router.find(GET, '/stock/tea'));

await router.find(GET, '/nowhere').catch(({ code, message }) => console.log(code, message));
