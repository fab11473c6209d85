import { writeSync } from 'node:fs';
import RouteManager from 'one-track';

process.on('exit', () => writeSync(2, String(process.resourceUsage().maxRSS * 1024)));

export default new RouteManager().POST('/users/:id', ({ id }, _headers, { name }) => ({
  id,
  name,
}));
