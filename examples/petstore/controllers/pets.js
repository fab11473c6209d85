import { Reply, RouteError } from 'one-track';

const pets = new Map();
let lastId = 0;

function store({ name, tag }) {
  const pet = { id: ++lastId, name, tag };
  pets.set(pet.id, pet);
  return pet;
}

store({ name: 'Miso', tag: 'cat' });
store({ name: 'Pip', tag: 'bird' });
store({ name: 'Rex', tag: 'dog' });

export function list(_params, _headers, _body, ctx) {
  const { tags, limit } = ctx.query;
  return [...pets.values()].filter((pet) => !tags || tags.includes(pet.tag)).slice(0, limit);
}

export function add(_params, _headers, body) {
  return new Reply(store(body), { status: 201 });
}

export function show({ id }) {
  if (!pets.has(id)) throw new RouteError(404, `There is no pet ${id}`);
  return pets.get(id);
}

export function remove(params) {
  pets.delete(show(params).id);
}
