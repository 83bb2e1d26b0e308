// The script that soak.mjs runs. It prints a sample after each round, as JSON.
/* global argv, echo, env, parallel, readdir, readFile, sh, sleep, timeout, within */
import {seeded} from '../test/support/random.mjs';

const {below, pick} = seeded();
const [count, rounds] = argv.map(Number);
const run = sh.with({quiet: true, env: {SOAK_COMMAND: env.SOAK_RUN}});

const ENDLESS = [
  'sleep 300',
  'sleep 300 & sleep 300 & wait',
  '(sleep 300 &); sleep 300',
  'setsid sleep 300 & sh -c "sleep 300; :"',
  'yes | cat',
  'while :; do (sleep 300 &); sleep 0.005; done',
  'echo named >/dev/stderr; sleep 300',
];
const BRIEF = ['true', 'seq 5000', 'cat', 'exit 3', 'no-such-program', 'cat /dev/stdin >/dev/stdout'];

const WAYS = {
  plain: () => run.text(pick(BRIEF), {input: 'x'.repeat(below(1e5))}),
  option: () => void run(pick([...ENDLESS, 'seq 5000']), {timeout: below(30)}),
  scope: () => timeout(1 + below(30), void run(pick([...ENDLESS, 'true']))),
  signal: () => void run(pick(ENDLESS), {signal: AbortSignal.timeout(below(30))}),
  sibling: () =>
    parallel(void run(pick(ENDLESS)), () => {
      sleep(below(30));
      throw new RangeError('sibling');
    }),
  job: () =>
    within({}, () => {
      run.start(pick([...ENDLESS, 'true', 'cat', 'sleep 300 &']));
      sleep(below(30));
    }),
};
const blocking = () => 'x'.replace('x', pick([WAYS.plain, WAYS.option, WAYS.scope]));

const outcomes = {};
function attempt(way) {
  let outcome = 'passed';
  try {
    way();
  } catch (error) {
    if (!/^(Command|Timeout)Error$/.test(error.name) && error.message !== 'sibling') throw error;
    outcome = {CommandError: 'failed', TimeoutError: 'timed out'}[error.name] ?? 'cancelled';
  }
  outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
}

function isLeftOver(pid) {
  try {
    return readFile(`/proc/${pid}/environ`).includes(`SOAK_COMMAND=${env.SOAK_RUN}\0`);
  } catch {
    return false;
  }
}

const samples = [];
for (let round = 1, done = 0; round <= rounds; round++) {
  const size = Math.round((count * round) / rounds) - done;
  const blocked = Math.ceil(size / 10);
  parallel.map(
    Array.from({length: size - blocked}, () => pick(Object.values(WAYS))),
    attempt,
    {concurrency: 4},
  );
  for (let index = 0; index < blocked; index++) attempt(blocking);
  done += size;
  const processes = readdir('/proc').filter(isLeftOver).length;
  sleep(200);
  globalThis.gc();
  const {heapUsed, rss} = process.memoryUsage();
  const megabytes = (bytes) => Number((bytes / 2 ** 20).toFixed(1));
  const descriptors = readdir('/proc/self/fd').length;
  samples.push({commands: done, processes, descriptors, heapMB: megabytes(heapUsed), residentMB: megabytes(rss)});
}
echo(JSON.stringify({samples, outcomes}));
