// `sh`, and every runner that is made from it.
import {Use} from '../../../plugin/protocol';
import {describeWhole} from '../../core/closures';
import {check, checkOptions, FUNCTION} from '../../core/errors/options';
import {withDetails} from '../../core/errors/types';
import {surroundings} from '../../core/scopes/context';
import {step, type StepCall} from '../../core/steps/step';
import {settings} from '../../core/run';
import type {Operation} from '../../core/operation';
import {parseJSON} from '../files/formats/json/read';
import {send} from './send';
import {succeeded} from './failure';
import {readForm} from './forms';
import {startJob} from './jobs/job';
import {linesOf, withoutFinalNewlines} from './lines';
import {local} from './local';
import type {Middleware} from './middleware';
import {COMMAND_RULES, mergeOptions, type CommandOptions} from './options';
import {quote, raw} from './quoting/template';
import {isPosixShell} from './quoting/words';
import {titleOf, type Request, type Target} from './request';
import type {Runner} from './runner-types';

/** What a runner adds to the one that it was made from. */
interface Layer {
  parent?: Layer;
  target: Target;
  defaults: CommandOptions;
  middleware: Array<{run: Middleware}>;
  /** Gives the steps that only this kind of runner has. */
  extras?(defaults: () => CommandOptions): object;
}

const SETTABLE = ['x', 'quiet', 'strict', 'shell'] as const;

const root: Layer = {target: local, defaults: {}, middleware: []};

function layersOf(layer: Layer): Layer[] {
  return layer.parent ? [...layersOf(layer.parent), layer] : [layer];
}

/** `within` overrides what is set on `sh`, and a runner overrides `within`. */
function defaultsOf(layer: Layer): CommandOptions {
  const [, ...own] = layersOf(layer);
  return mergeOptions(root.defaults, surroundings().defaults, ...own.map(({defaults}) => defaults));
}

function middlewareOf(layer: Layer): Middleware[] {
  return layersOf(layer).flatMap((each) => each.middleware.map((entry) => entry.run));
}

function requestFor(layer: Layer, name: string, args: unknown[], use: number): Request {
  const [form, given] = readForm(name, args, layer.target.rules);
  const options = mergeOptions(defaultsOf(layer), given);
  if (form.isQuoted && options.shell && !isPosixShell(options.shell)) {
    throw new TypeError(
      `${name}: values cannot be quoted for ${options.shell}. Use ${name}([program, …args]), or the option env.`,
    );
  }
  const reads = use & Use.read ? (options.complex ? 'both' : 'stdout') : 'nothing';
  const middleware = middlewareOf(layer);
  const [isResultRead, isCaught] = [(use & Use.read) !== 0, (use & Use.caught) !== 0];
  return {form, options, target: layer.target, middleware, reads, isResultRead, isCaught, hidesStdout: false};
}

function parseOutput(request: Request, text: string): unknown {
  if (settings.dryRun && !request.options.readOnly && text === '') return {};
  try {
    return parseJSON(text.replace(/^\uFEFF/, ''), 'stdout', {bigint: request.options.bigint});
  } catch (fault) {
    const error = new SyntaxError(
      `The output of this command is not JSON: ${titleOf(request)}\n${(fault as Error).message}`,
    );
    throw withDetails(error, {hiddenOutput: text});
  }
}

function makeRunner(layer: Layer): Runner {
  const reading = (name: string, convert: (text: string, request: Request) => unknown): unknown =>
    step(name, function* (this: StepCall, ...args: unknown[]): Operation<unknown> {
      const request: Request = {...requestFor(layer, `sh.${name}`, args, this.use), reads: 'stdout', hidesStdout: true};
      return convert(String(succeeded(request, yield* send(request)).stdout), request);
    });

  const runner = step('sh', function* (this: StepCall, ...args: unknown[]): Operation<unknown> {
    const request = requestFor(layer, 'sh', args, this.use);
    const result = yield* send(request);
    return request.options.complex ? result : succeeded(request, result).stdout;
  });

  for (const name of SETTABLE) {
    Object.defineProperty(runner, name, {
      get: () => defaultsOf(layer)[name],
      set(value: never) {
        if (value === undefined) return void delete layer.defaults[name];
        check(`sh.${name}`, value, COMMAND_RULES[name]);
        layer.defaults[name] = value;
      },
    });
  }

  const members = {
    text: reading('text', withoutFinalNewlines),
    lines: reading('lines', linesOf),
    json: reading('json', (text, request) => parseOutput(request, text)),
    ok: step('ok', function* (this: StepCall, ...args: unknown[]): Operation<boolean> {
      const asked = requestFor(layer, 'sh.ok', args, this.use & Use.read);
      const request: Request = {...asked, reads: 'nothing', hidesStdout: true};
      const result = yield* send(request);
      // A command that was cut short has given no answer.
      return (result.timedOut && !request.options.complex ? succeeded(request, result) : result).ok;
    }),
    start: step('start', (...args: unknown[]) =>
      startJob({...requestFor(layer, 'sh.start', args, Use.read), isResultRead: false}, send),
    ),
    with: (options: CommandOptions): Runner =>
      makeRunner({
        ...layer,
        parent: layer,
        defaults: checkOptions('sh.with', options, layer.target.rules),
        middleware: [],
      }),
    raw,
    quote,
    use(given: Middleware): () => void {
      check('sh.use: the middleware', given, FUNCTION);
      const entry = {run: given};
      layer.middleware.push(entry);
      return () => void (layer.middleware = layer.middleware.filter((other) => other !== entry));
    },
  };
  Object.assign(
    runner,
    members,
    layer.extras?.(() => defaultsOf(layer)),
  );
  // To the key of a task, a runner is where and how its commands run. How they are shown does not count.
  const settingsOf = (): unknown => [
    layer.target.address,
    ...middlewareOf(layer),
    Object.entries(defaultsOf(layer)).filter(([name]) => name !== 'x' && name !== 'quiet'),
  ];
  describeWhole(runner, () => ({code: 'runner', names: [[settingsOf, '']], isWhole: true}));
  return runner as unknown as Runner;
}

export const sh = makeRunner(root);

export function runnerFor(target: Target, defaults: CommandOptions, extras: Layer['extras']): Runner {
  return makeRunner({parent: root, target, defaults, middleware: [], extras});
}
