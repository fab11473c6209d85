#!/usr/bin/env node
import { main } from '../dist/binary/main.js';

await main(process.argv.slice(2));
