// npm run bench [-- NAME [ARGUMENTS]]: runs bench/NAME/index.js, or without a name the router's own.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';

const DEFAULT = ['match', 'pipeline', 'http', 'scale', 'long-paths'];

const entryOf = (name) => fileURLToPath(new URL(`${name}/index.js`, import.meta.url));
const known = readdirSync(new URL('.', import.meta.url)).filter((name) =>
  existsSync(entryOf(name)),
);
const [chosen, ...args] = process.argv.slice(2);
if (chosen && !known.includes(chosen)) {
  console.error(`There is no benchmark "${chosen}". There are: ${known.join(', ')}`);
  process.exit(2);
}

console.log(`Node ${process.version} on ${cpus().length} × ${cpus()[0].model}`);
for (const name of chosen ? [chosen] : DEFAULT) {
  const { status } = spawnSync(process.execPath, [entryOf(name), ...args], { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}
