import RouteManager, { Send } from 'one-track';

export default new RouteManager().GET(
  '/hello/:place',
  Send(({ place }) => [place]).to((place) => `hello, ${place}`),
);
