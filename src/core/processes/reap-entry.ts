// The entry of the process that the guard starts after the runner has died.
import {fstatSync, readSync} from 'node:fs';
import {reap, type Guarded} from './reap';

const LIST = 3;

// A second Ctrl-C must not stop it halfway.
for (const signal of ['SIGINT', 'SIGHUP', 'SIGTERM']) process.on(signal, () => {});

const bytes = Buffer.alloc(fstatSync(LIST).size);
readSync(LIST, bytes, 0, bytes.length, 0);
reap(JSON.parse(bytes.toString().split('\n')[0] || '[]') as Guarded[], Boolean(process.argv[2]));
