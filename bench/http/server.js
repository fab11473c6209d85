import { serveRounds } from '../support/contenders.js';
import { APPS, result } from './apps.js';

const server = await APPS[process.argv[2]]();
server.listen(0, '127.0.0.1', () => {
  serveRounds(() => process.cpuUsage(), {
    port: server.address().port,
    body: JSON.stringify(result()),
  });
});
