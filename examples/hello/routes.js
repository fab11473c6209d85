import RouteManager, { Send } from 'one-track';

// Business functions: they know nothing of routes, requests or servers.
const hello = (place) => `hello, ${place}`;
const goodbye = () => 'goodbye';
const say = (words) => `I say "${words}"`;

const place = (params) => [params.place];

export default new RouteManager()
  .GET('/hello/:place', Send(place).to(hello))
  .GET('/say/hello/:place', Send(place).to(hello), say)
  .GET('/goodbye', goodbye)
  .GET('/say/goodbye', goodbye, say);
