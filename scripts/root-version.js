// Run by `lerna version`: gives the root package, which a git URL installs, the version of the rest.
import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

const { version } = JSON.parse(readFileSync('packages/core/package.json', 'utf8'));
execSync(`npm pkg set version=${version}`);
execSync('npm install --package-lock-only --ignore-scripts');
execSync('git add package.json package-lock.json');
