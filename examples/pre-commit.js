#!/usr/bin/env tooling
// A git hook that checks what is about to be committed. Install it with: cp pre-commit.js .git/hooks/pre-commit
const MOST_BYTES = 1_000_000;

function faultIn(file) {
  // What is staged can differ from what is on disk.
  const staged = `:./${file}`;
  if (Number(sh.text`git cat-file -s ${staged}`) > MOST_BYTES) return 'is larger than 1 MB';
  const text = sh.text`git cat-file blob ${staged}`;
  if (/^<{7} /m.test(text)) return 'has a conflict marker';
  if (/^-{5}BEGIN [A-Z ]*PRIVATE KEY/m.test(text)) return 'holds a private key';
  try {
    if (file.endsWith('.json')) JSON.parse(text);
  } catch {
    return 'is not valid JSON';
  }
}

const files = sh.text`git diff --cached --name-only --diff-filter=d --ignore-submodules -z`.split('\0').filter(Boolean);
const faults = parallel.map(files, faultIn, {concurrency: 8});

faults.forEach((fault, index) => fault && console.error(`${chalk.bold(files[index])} ${fault}`));
if (faults.some(Boolean)) exit(1);
