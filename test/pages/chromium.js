import { chromium } from 'playwright-core';
import { TOOLS } from '../../scripts/tools.js';

/** Starts the system's Chromium, with nothing of its own to say to the network. */
export function launchChromium() {
  const executablePath = TOOLS.chromium.find();
  if (!executablePath) throw new Error('Chromium is missing; run node scripts/ensure-tools.js');
  return chromium.launch({
    executablePath,
    args: [
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
      '--disable-quic',
      '--disable-gpu',
      '--no-first-run',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
  });
}
