// HTTP as a step.
import {Use} from '../../../../plugin/protocol';
import {check} from '../../../core/errors/options';
import {withDetails} from '../../../core/errors/types';
import type {Operation} from '../../../core/operation';
import {describeChange, isOnlyShown} from '../../../core/output/dry-run';
import {withDescriptors} from '../../../core/scopes/descriptor-pool';
import {PATH} from '../../../core/scopes/directory';
import {warnOnce} from '../../../core/scopes/say';
import {inSpan, newSpan} from '../../../core/scopes/span';
import {step, type StepCall} from '../../../core/steps/step';
import {DEFAULT_MAX_BUFFER} from '../../commands/capture';
import {withoutFinalNewlines} from '../../commands/lines';
import {parseJSON} from '../../files/formats/json/read';
import type {Data} from '../../files/formats/text';
import {firstHopOf, isReading, readCall, titleOf, type Call} from './call';
import {download} from './download';
import {DOWNLOAD_RULES, REQUEST_RULES, type DownloadOptions, type RequestOptions, type RequestResult} from './options';
import {isOk, perform, verdictOf, type Outcome} from './perform';
import {resultOf, succeeded, textOf} from './result';

interface Forms<Result> {
  (url: string | URL, options?: RequestOptions): Result;
  /** As the callback of an array method. */
  (url: string | URL, index: number, list: readonly unknown[]): Result;
}

export interface Requester extends Forms<RequestResult> {
  /** Returns the body without its final newlines. */
  text: Forms<string>;
  /** Returns the body parsed as JSON. */
  json: Forms<Data>;
  /** Returns whether there was an answer with a status below 400. */
  ok: Forms<boolean>;
  /** Saves the body as a file, which is replaced only when all of it has come. */
  download(url: string | URL, file: string | URL, options?: DownloadOptions): RequestResult;
}

const PRETENDED: Outcome = {head: {status: 200, statusText: 'OK', headers: []}, chunks: []};

function* send(call: Call, use: number, skipsBody = false): Operation<Outcome> {
  const {readOnly = isReading(call.method), maxBuffer = DEFAULT_MAX_BUFFER} = call.options;
  const hop = yield* firstHopOf(call, {'accept-encoding': 'range' in call.headers ? 'identity' : 'gzip, br'});
  if (!readOnly && isOnlyShown(() => titleOf(call))) return pretended(use);
  return yield* withDescriptors(() => perform(call, hop, {maxBuffer, skipsBody}));
}

function pretended(use: number): Outcome {
  if (use & Use.read) {
    warnOnce(
      'The script reads the result of this request, which was only pretended: it has status 200 and no body. ' +
        'If it changes nothing, give it {readOnly: true}, and a dry run will send it.',
    );
  }
  return PRETENDED;
}

function parseAnswer(outcome: Outcome, call: Call): Data {
  if (outcome === PRETENDED) return {};
  if (succeeded(call, outcome).head!.status === 204) return undefined;
  const text = textOf(outcome);
  try {
    return parseJSON(text, 'body', {bigint: call.options.bigint});
  } catch (fault) {
    const error = new SyntaxError(`The answer is not JSON: ${titleOf(call)}\n${(fault as Error).message}`);
    throw withDetails(error, {hiddenOutput: text});
  }
}

const checked = (outcome: Outcome, call: Call): Outcome => (call.options.complex ? outcome : succeeded(call, outcome));

/** Node takes longer to load the class Headers than to make a request, so a result is made only for a reader. */
function resultFor(use: number, outcome: Outcome): RequestResult {
  return (use & Use.read ? resultOf(outcome) : undefined)!;
}

function sending<Result>(name: string, convert: (outcome: Outcome, call: Call, use: number) => Result): Forms<Result> {
  return step(name, function* (this: StepCall, ...args: unknown[]): Operation<Result> {
    const call = readCall(name, args, REQUEST_RULES);
    return convert(yield* send(call, this.use, name === 'request.ok'), call, this.use);
  });
}

function* saveAs(this: StepCall, url: string | URL, file: string | URL, ...rest: unknown[]): Operation<RequestResult> {
  const call = readCall('request.download', [url, ...rest], DOWNLOAD_RULES);
  check('request.download: the file', file, PATH);
  if (/[\\/]$/.test(String(file))) throw new TypeError(`request.download: name a file, not only its folder: ${file}`);
  if ('sha256' in Object(rest[0]) && !call.options.sha256)
    warnOnce('The option sha256 is undefined, so the file is not checked.');
  const title = describeChange('download', [call.address, file]);
  if (!call.options.readOnly && isOnlyShown(() => title)) return resultFor(this.use, pretended(this.use));
  const span = newSpan('transfer', title);
  const saving = withDescriptors(() => download(call, file, span));
  const outcome = yield* inSpan(span, saving, {judge: verdictOf});
  return resultFor(this.use, checked(outcome, call));
}

export const request: Requester = Object.assign(
  sending('request', (outcome, call, use) => resultFor(use, checked(outcome, call))),
  {
    text: sending('request.text', (outcome, call) => withoutFinalNewlines(textOf(succeeded(call, outcome)))),
    json: sending('request.json', parseAnswer),
    ok: sending('request.ok', isOk),
    download: step('request.download', saveAs),
  },
);
