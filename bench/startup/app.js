import RouteManager from 'one-track';

process.on('exit', () => {
  const { user, system } = process.cpuUsage();
  process.getBuiltinModule('node:fs').writeSync(2, String((user + system) / 1000));
});

export default new RouteManager().GET('user', '/users/:id', ({ id }) => ({ id }));
