/** The connection to a Redis or a Redis Cluster. No message here quotes the URL, which may hold a password. */
import { isIP } from 'node:net';
import type { Cluster, Redis, RedisOptions } from 'ioredis';
import { DeviceError, optionError } from '../../errors.js';
import { faultOf, lastingError, Outage, type RedisFault } from './redis-errors.js';
import { delay, withTimeout } from './timing.js';

const CONNECT_MS = 4000;
const RECONNECT_MS = 200;
/** BullMQ's scripts need this version. */
const LEAST_VERSION = 5;

export type Client = Redis | Cluster;

/** Where Redis is, as plain data. */
export interface Endpoint {
  options: Pick<RedisOptions, 'host' | 'port' | 'db' | 'tls' | 'username' | 'password'>;
  address: string;
  hasManyNodes: boolean;
  /** What all keys begin with. In a cluster it is a hash tag, which keeps them on one node. */
  prefix: string;
}

/** A hosted Redis tells its customers apart by the server name. TLS allows no IP address there. */
function tlsFor(host: string = ''): RedisOptions['tls'] {
  return isIP(host) ? {} : { servername: host };
}

function parseUrl(given: string): Endpoint['options'] {
  try {
    const { protocol, hostname, port, username, password, pathname } = new URL(given);
    const db = Number(pathname.slice(1));
    if (/^rediss?:$/.test(protocol) && hostname && Number.isInteger(db)) {
      const [user, secret] = [username, password].map(decodeURIComponent);
      const host = hostname.replace(/^\[|\]$/g, '');
      const tls = protocol === 'rediss:' ? tlsFor(host) : undefined;
      return {
        host,
        port: Number(port || 6379),
        db,
        tls,
        username: user || undefined,
        password: secret || process.env.REDIS_PASSWORD,
      };
    }
  } catch {
    // Refused below, without the value, which may hold a password.
  }
  throw optionError(
    'redis',
    undefined,
    'is not a URL of Redis. Write it as redis://[user:password@]host[:port][/database], or with rediss:// for TLS.',
  );
}

/** A connection that is made again whenever it is lost. Its commands wait meanwhile. */
export async function connect({ options, hasManyNodes }: Endpoint): Promise<Client> {
  const { Cluster: ClusterClient, Redis: RedisClient } = await import('ioredis');
  const { host, port, ...access } = options;
  const lasting = { ...access, maxRetriesPerRequest: null, disconnectTimeout: 0 };
  if (hasManyNodes)
    return new ClusterClient([{ host, port }], {
      redisOptions: lasting,
      clusterRetryStrategy: () => RECONNECT_MS,
      // A certificate is for the name, and not for its address.
      dnsLookup: (name, done) => done(null, name),
    }).on('+node', ({ options: node }: Redis) => {
      node.tls &&= tlsFor(node.host);
    });
  // After a failover the same name leads to the new primary.
  return new RedisClient({
    host,
    port,
    ...lasting,
    retryStrategy: () => RECONNECT_MS,
    reconnectOnError: ({ message }) => message.includes('READONLY'),
  });
}

/** What Redis says of itself and of its cluster, or why it does not. */
async function askInfo(options: Endpoint['options']): Promise<string | RedisFault> {
  const { Redis: RedisClient } = await import('ioredis');
  const probe = new RedisClient({
    ...options,
    lazyConnect: true,
    enableReadyCheck: false,
    retryStrategy: () => null,
    disconnectTimeout: 0,
  });
  let fault: RedisFault | undefined;
  probe.on('error', (error) => {
    fault ??= faultOf(error);
  });
  const asking = probe.connect().then(async () => {
    const info = await probe.info();
    return info.includes('cluster_enabled:1') ? info + (await probe.cluster('INFO')) : info;
  });
  asking.catch((error) => probe.emit('error', error));
  const info = await withTimeout(CONNECT_MS, asking);
  probe.disconnect();
  return fault ?? info ?? { reason: 'it does not answer', isReply: false };
}

/** Checks that Redis can be used. It tries for `waitMs` if Redis is not there yet. */
export async function findEndpoint(url: string, waitMs: number, log: (line: string) => void): Promise<Endpoint> {
  const options = parseUrl(url);
  await Promise.all([import('bullmq'), import('ioredis')]).catch(() => {
    throw new DeviceError('no-bullmq', 'Distributed fits need two more packages.', 'Run "npm install bullmq ioredis".');
  });
  const address = `${options.host}:${options.port}`;
  const outage = new Outage(address, waitMs, log);
  let info = await askInfo(options);
  for (; typeof info !== 'string'; info = await askInfo(options)) {
    const fault = { ...info, reason: options.password ? info.reason.replaceAll(options.password, '…') : info.reason };
    if (waitMs === 0)
      throw (
        lastingError(fault, address) ??
        new DeviceError(
          'no-redis',
          `Redis at ${address} cannot be used (${fault.reason}).`,
          'Check the URL, and that it is running.',
        )
      );
    outage.note(fault);
    await delay(RECONNECT_MS);
  }
  const fields = new Map(info.split('\r\n').map((line) => line.split(':') as [string, string]));
  const version = fields.get('redis_version') ?? `${LEAST_VERSION}`;
  const policy = fields.get('maxmemory_policy') ?? 'noeviction';
  if (Number.parseInt(version, 10) < LEAST_VERSION)
    throw new DeviceError(
      'redis-refused',
      `Redis at ${address} has version ${version}.`,
      `Use ${LEAST_VERSION} or later.`,
    );
  if (policy !== 'noeviction' && fields.get('maxmemory') !== '0')
    log(
      `Redis at ${address} has the maxmemory-policy ${policy}. If it fills up, it drops jobs, which are then sent again. Set it to noeviction.`,
    );
  const isCluster = fields.get('cluster_enabled') === '1';
  // A cluster's only node announces no address, so a cluster's client would never find it.
  const hasManyNodes = isCluster && fields.get('cluster_known_nodes') !== '1';
  return { options, address, hasManyNodes, prefix: isCluster ? '{softmeans}' : 'softmeans' };
}
