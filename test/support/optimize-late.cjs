// Node 20 optimizes a function so early that test files, npm and TypeScript 5, which all end within
// seconds, lose more to the optimizer than they gain. Later versions of Node have no such flag.
if (process.versions.node.startsWith('20.'))
  require('node:v8').setFlagsFromString('--interrupt-budget=1000000');
