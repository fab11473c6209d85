import { serveRounds } from '../support/contenders.js';
import { SETS } from './workloads.js';

const [set, name] = process.argv.slice(2);
const server = await SETS[set][name]();
server.listen(0, '127.0.0.1', () => {
  serveRounds(() => process.cpuUsage(), { port: server.address().port });
});
