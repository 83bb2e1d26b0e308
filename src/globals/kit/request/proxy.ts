// Which proxy the usual variables name for a URL.
import {BlockList, isIP} from 'node:net';

export type ProxyVariables = Partial<Record<'http' | 'https' | 'all' | 'no', string>>;

export function proxyVariablesIn(env: NodeJS.ProcessEnv): ProxyVariables {
  const read = (name: string): string | undefined => env[name] || env[name.toUpperCase()];
  return {http: read('http_proxy'), https: read('https_proxy'), all: read('all_proxy'), no: read('no_proxy')};
}

export const hostOf = (url: URL): string => url.hostname.replace(/^\[|\]$/g, '');
export const portOf = (url: URL): string => url.port || (url.protocol === 'https:' ? '443' : '80');

/** An entry is `*`, a domain or an address with an optional port, or a range such as 10.0.0.0/8. */
function isExemptBy(entry: string, url: URL): boolean {
  const host = hostOf(url);
  const [, network = '', bits] = /^(.+)\/(\d+)$/.exec(entry) ?? [];
  if (isIP(network)) {
    const family = isIP(network) === 6 ? 'ipv6' : 'ipv4';
    const range = new BlockList();
    range.addSubnet(network, Number(bits), family);
    return range.check(host, family);
  }
  const [, name = entry, port = portOf(url)] = (!isIP(entry) && /^(.*):(\d+)$/.exec(entry)) || [];
  const domain = name.replace(/^\*?\.|^\[|\]$/g, '');
  return port === portOf(url) && (name === '*' || host === domain || (!isIP(host) && host.endsWith(`.${domain}`)));
}

export function proxyFor(url: URL, {http, https, all, no = ''}: ProxyVariables): URL | undefined {
  const given = (url.protocol === 'https:' ? https : http) ?? all;
  const exemptions = no.toLowerCase().match(/[^\s,]+/g) ?? [];
  if (!given || exemptions.some((entry) => isExemptBy(entry, url))) return undefined;
  const proxy = URL.parse(given.includes('://') ? given : `http://${given}`);
  if (proxy && /^https?:$/.test(proxy.protocol)) return proxy;
  // Its value may hold a password.
  const variable = given === all ? 'all_proxy' : `${url.protocol.slice(0, -1)}_proxy`;
  throw new Error(`the variable ${variable} must be an http or https URL. Change it, or list the host in no_proxy`);
}
