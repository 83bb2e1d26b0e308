import {NAME} from '../../core/errors/options';
import {immediately} from '../../core/operation';
import {backEnd, OPERAND} from './runner';
import type {Channel, Transport} from './transport';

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
    connect: () => immediately(() => ({argv: (far, hasTerminal) => [client, ...args(far, hasTerminal)]})),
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

export const kube = backEnd<KubeOptions>(
  {name: 'kube', operand: 'pod', rules: {namespace: OPERAND, container: OPERAND, context: OPERAND}},
  (pod, {namespace, container, context}) => {
    const where = [...flag('context', context), ...flag('namespace', namespace), ...flag('container', container)];
    return transportOf(pod, 'kubectl', (far, hasTerminal) => [
      'exec',
      ...streams(hasTerminal),
      ...where,
      pod,
      '--',
      ...far,
    ]);
  },
);
