import {NAME} from '../../core/errors/options';
import {immediately} from '../../core/operation';
import {backEnd, OPERAND} from './runner';
import type {Channel, Transport} from './transport';
import type {Tunnels} from './tunnel';

export interface DockerOptions {
  user?: string;
  /** The client to drive instead of docker, such as `podman`. */
  engine?: string;
}

export interface KubeOptions {
  namespace?: string;
  container?: string;
  context?: string;
}

const flag = (name: string, value: string | undefined): string[] => (value === undefined ? [] : [`--${name}`, value]);
const streams = (hasTerminal?: boolean): string[] => (hasTerminal ? ['-i', '-t'] : ['-i']);

function transportOf(name: string, client: string, args: Channel['argv']): Transport {
  return {
    name,
    client,
    connect: (_, launcher = []) =>
      immediately(() => ({argv: (far, hasTerminal) => [client, ...args([...launcher, ...far], hasTerminal)]})),
  };
}

export const docker = backEnd<DockerOptions>(
  {name: 'docker', operand: 'container', rules: {user: OPERAND, engine: NAME}},
  (container, {user, engine = 'docker'}) =>
    transportOf(container, engine, (far, hasTerminal) => [
      'exec',
      ...streams(hasTerminal),
      ...flag('user', user),
      container,
      ...far,
    ]),
);

export const kube = backEnd<KubeOptions, Tunnels>(
  {name: 'kube', operand: 'pod', rules: {namespace: OPERAND, container: OPERAND, context: OPERAND}},
  (pod, {namespace, container, context}) => {
    const where = [...flag('context', context), ...flag('namespace', namespace)];
    const exec: Channel['argv'] = (far, hasTerminal) => [
      'exec',
      ...streams(hasTerminal),
      ...where,
      ...flag('container', container),
      pod,
      '--',
      ...far,
    ];
    const forward = (port: number): string[] => [
      'kubectl',
      'port-forward',
      ...where,
      '--address',
      '127.0.0.1',
      pod,
      `:${port}`,
    ];
    return {...transportOf(pod, 'kubectl', exec), forward: (port) => immediately(() => forward(port))};
  },
);
