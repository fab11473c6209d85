// npm run release -- patch|minor|major: commits and tags a new version. It pushes and publishes nothing.
// lerna leaves alone both peer ranges and the root package, which a git URL installs.
import { execSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';

const run = (command) => execSync(command, { stdio: 'inherit' });

const [bump] = process.argv.slice(2);
if (!['patch', 'minor', 'major'].includes(bump)) throw new Error('Give patch, minor or major');
if (execSync('git status --porcelain').length > 0) throw new Error('Commit your changes first');

run(`npm version ${bump} --no-git-tag-version --ignore-scripts`);
const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
// The packages share code that is not public API, so they only work with their own version.
for (const folder of readdirSync('packages')) {
  const { peerDependencies = {} } = JSON.parse(readFileSync(`packages/${folder}/package.json`));
  for (const name of Object.keys(peerDependencies).filter((peer) => peer.startsWith('one-track'))) {
    run(`npm pkg set --workspace packages/${folder} peerDependencies.${name}=${version}`);
  }
}
// Last, because lerna installs, and npm would look on the registry for a peer of the old version.
run(`lerna version ${version} --exact --force-publish --no-git-tag-version --no-push --yes`);
run('npm install --package-lock-only --ignore-scripts');
run('npm run format');
run(`git commit --all --message "Release ${version}"`);
run(`git tag --annotate v${version} --message v${version}`);
