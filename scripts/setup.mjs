// Installs and builds whatever is missing or out of date. It needs nothing but Node.
import {spawnSync} from 'node:child_process';
import {createHash} from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  unlinkSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import {dirname, join} from 'node:path';

const ROOT = dirname(import.meta.dirname);
const STAMP = join(ROOT, 'dist', '.build-id');
const SOURCES = ['bin', 'plugin', 'register', 'src', 'scripts'];
const SETTINGS = ['package.json', 'package-lock.json', 'tsconfig.json'];

process.chdir(ROOT);

function hashOfSources() {
  const entries = SOURCES.flatMap((folder) => readdirSync(folder, {recursive: true, withFileTypes: true}));
  const files = entries.filter((entry) => entry.isFile()).map((entry) => join(entry.parentPath, entry.name));
  const hash = createHash('sha256');
  for (const file of [...files.sort(), ...SETTINGS.filter(existsSync)]) hash.update(file).update(readFileSync(file));
  return hash.digest('hex').slice(0, 16);
}

function installMissing() {
  const {dependencies, devDependencies} = JSON.parse(readFileSync('package.json', 'utf8'));
  if (Object.keys({...dependencies, ...devDependencies}).every((name) => existsSync(join('node_modules', name))))
    return;
  // A global install from git runs this without devDependencies, and passes its own flags down in the environment.
  const flags =
    '--ignore-scripts --include=dev --global=false --location=project --dry-run=false --prefix . --no-audit --no-fund';
  const {status} = spawnSync(`npm install ${flags}`, {shell: true, stdio: ['ignore', 2, 2]});
  if (status !== 0) process.exit(status ?? 1);
}

/**
 * To prepare a global install from git, npm runs an install in a temporary clone. That one is global too, and leaves a
 * link to the clone where the package is about to be unpacked. It also removes any dependency that was unpacked there
 * already, which is why they are bundled.
 */
function removeLinkToTemporaryClone() {
  const {npm_config_global_prefix: prefix, npm_package_name: name, _PACOTE_NO_PREPARE_: isInnerInstall} = process.env;
  if (!prefix || isInnerInstall || !/_cacache.tmp.git-clone/.test(ROOT)) return;
  const place = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', name);
  if (!existsSync(place) || realpathSync(place) !== ROOT) return;
  unlinkSync(place);
  mkdirSync(place);
}

removeLinkToTemporaryClone();
installMissing();
const id = hashOfSources();
if (process.argv.includes('--force') || !existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== id) {
  const {writeBundles} = await import('./bundles.mjs');
  const {writeDeclarations} = await import('./declarations.mjs');
  rmSync('dist', {recursive: true, force: true});
  await writeBundles(id);
  await writeDeclarations();
  writeFileSync(STAMP, id);
}
