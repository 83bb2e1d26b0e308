export interface ScriptGlobal {
  /**
   * A `step` waits for its result, and a `function` does not. A `value` is looked up each time that it is named,
   * because it depends on the scope or loads a library: the runtime has a function that gives it.
   */
  kind: 'step' | 'function' | 'value';
  /** Which arguments are evaluated only when their turn comes. */
  defers?: 'body' | 'branches';
  /** Set on each global that came after the first release: one of its name on `globalThis` wins, so it breaks nothing. */
  givesWay?: true;
  /** The line that editors show. */
  help: string;
}

const step = (help: string, defers?: ScriptGlobal['defers']): ScriptGlobal => ({kind: 'step', help, defers});
const plain = (help: string): ScriptGlobal => ({kind: 'function', help});
const value = (help: string): ScriptGlobal => ({kind: 'value', help});
const added = (row: ScriptGlobal): ScriptGlobal => ({...row, givesWay: true});

/** The folder of the runtime whose `index.ts` exports a global. */
export type Part = 'commands' | 'remote' | 'flow' | 'stages' | 'tasks' | 'kit' | 'kit/request' | 'files';

function from<Name extends string>(
  part: Part,
  rows: Record<Name, ScriptGlobal>,
): Record<Name, ScriptGlobal & {part: Part}> {
  for (const row of Object.values<ScriptGlobal>(rows)) Object.assign(row, {part});
  return rows as Record<Name, ScriptGlobal & {part: Part}>;
}

/** Every name that a script can use without declaring it. */
export const GLOBALS = {
  ...from('commands', {
    sh: step('Runs a command, shows its output and returns its stdout. Throws if it fails.'),
  }),
  ...from('remote', {
    ssh: plain('Returns a runner, like `sh`, for another machine.'),
    docker: plain('Returns a runner, like `sh`, for a running container.'),
    kube: plain('Returns a runner, like `sh`, for a Kubernetes pod.'),
  }),
  ...from('flow', {
    echo: plain('Prints its arguments, as `console.log` does.'),
    env: value('The environment variables.'),
    argv: value('The arguments that follow the script on the command line.'),
    parallel: step('Runs its arguments at the same time and returns their results in order.', 'branches'),
    retry: step('Runs its body until it succeeds, three times at most by default.', 'body'),
    ITERATION: value('In the body of `retry`: the number of this attempt, from 0.'),
    MAX_ITERATIONS: value('In the body of `retry`: how many attempts there can be.'),
    sleep: step('Waits for a duration: milliseconds, or text such as "30s".'),
    wait: added(step('Waits for a promise and returns its value.')),
    timeout: step('Runs its body, or cancels it after a duration and throws `TimeoutError`.', 'body'),
    defer: step('Runs its body when the enclosing scope ends, however it ends.', 'body'),
    within: step('Runs its body with its own directory, environment and command defaults.', 'body'),
    exit: plain('Cancels the whole script, cleans up, and ends with this status.'),
  }),
  ...from('stages', {
    stage: step('Runs its body under a heading, times it, and lists it in the closing summary.', 'body'),
    secret: plain('Returns the value, and shows it as *** in everything that the run writes.'),
  }),
  ...from('tasks', {
    task: step('Defines a target that runs by name, after the tasks that it needs.', 'body'),
  }),
  ...from('kit', {
    cli: plain('Parses the arguments of the script, and gives it `--help`.'),
    ask: step('Asks a question and returns the answer.'),
    spinner: step('Runs its body while showing that work is going on.', 'body'),
    which: step('Returns the path of a program, or `null`.'),
    stdin: step('Returns all of standard input as text.'),
    YAML: value('The yaml library.'),
    TOML: value('The smol-toml library.'),
    chalk: value('The chalk library, for colours.'),
    path: value('The node:path module.'),
    os: value('The node:os module.'),
    shell: value('ShellJS, in the directory of the scope. Its file commands throw on failure.'),
  }),
  ...from('kit/request', {
    request: added(step('Sends an HTTP request and returns the answer. Throws at a status of 400 or more.')),
  }),
  ...from('files', {
    cd: step('Changes the working directory. In a branch, task or `within`, only for that scope.'),
    pwd: plain('Returns the working directory. As a statement of its own, prints it.'),
    tee: plain('Copies all output to a file or a stream, until `stop()`.'),
    readJSON: step('Reads and parses a JSON file.'),
    writeJSON: step('Writes a value as JSON, changing only what differs in the file.'),
    readYAML: step('Reads and parses a YAML file.'),
    writeYAML: added(step('Writes a value as YAML, changing only what differs in the file.')),
    readTOML: step('Reads and parses a TOML file.'),
    glob: step('Returns the paths that match the patterns, sorted.'),
    tempDir: step('Makes a folder that is removed when the script or the nearest `within` ends.'),
    loadEnv: step('Sets the variables of a .env file, except those already set.'),
    access: step('Throws unless the file can be accessed.'),
    appendFile: step('Adds data to the end of a file.'),
    chmod: step('Changes the permissions of a file.'),
    chown: step('Changes the owner of a file.'),
    close: step('Closes a file descriptor.'),
    copyFile: step('Copies one file.'),
    cp: step('Copies a file, or a folder with `{recursive: true}`.'),
    exists: step('Returns whether a path exists.'),
    fchmod: step('Changes the permissions of an open file.'),
    fchown: step('Changes the owner of an open file.'),
    fdatasync: step('Writes the data of an open file to the disk.'),
    fstat: step('Returns the details of an open file.'),
    fsync: step('Writes an open file to the disk.'),
    ftruncate: step('Cuts an open file to a length.'),
    futimes: step('Changes the times of an open file.'),
    lchmod: step('Changes the permissions of a symbolic link (macOS only).'),
    lchown: step('Changes the owner of a symbolic link.'),
    link: step('Makes a hard link.'),
    lstat: step('Returns the details of a path, without following a link.'),
    lutimes: step('Changes the times of a symbolic link.'),
    mkdir: step('Makes a folder and its parents. It may exist already.'),
    mkdtemp: step('Makes a folder whose name is the prefix and six random characters.'),
    open: step('Opens a file and returns its descriptor.'),
    opendir: step('Opens a folder, to read it an entry at a time.'),
    read: step('Reads from a file descriptor into a buffer.'),
    readdir: step('Returns the entries of a folder.'),
    readFile: step('Returns the content of a file, as UTF-8 text by default.'),
    readlink: step('Returns the target of a symbolic link.'),
    readv: step('Reads from a file descriptor into several buffers.'),
    realpath: step('Returns a path with its links resolved.'),
    rename: step('Moves a file or a folder.'),
    rm: step('Removes a file, or a folder with `{recursive: true}`.'),
    rmdir: step('Removes an empty folder.'),
    stat: step('Returns the details of a path.'),
    statfs: step('Returns the details of the file system that holds a path.'),
    symlink: step('Makes a symbolic link: the target first, then the link.'),
    truncate: step('Cuts a file to a length.'),
    unlink: step('Removes a file or a link.'),
    utimes: step('Changes the times of a file.'),
    write: step('Writes to a file descriptor.'),
    writeFile: step('Replaces the content of a file.'),
    writev: step('Writes several buffers to a file descriptor.'),
  }),
};

export type GlobalName = keyof typeof GLOBALS;

/** The steps that are methods of runners, jobs and `ask`. */
export const STEP_METHODS: ReadonlySet<string> = new Set(
  'text lines json ok start upload download wait waitFor kill confirm select multiselect password'.split(' '),
);

/** Other tools' entries that put their own names on `globalThis`. */
export const BRINGS_GLOBALS = /^(npm:)?(zx(@[^/]+)?\/globals|shelljs(@[^/]+)?\/(global|make))(\.js)?$/;

/** The steps among the commands of `shell`. */
export const SHELL_STEPS: ReadonlySet<string> = new Set(['exec', 'cmd']);
