/**
 * Hosts in network namespaces of their own, each at the end of a slow wire.
 * It needs root, iproute2, vde2, vde-wirefilter and nftables.
 */
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';

export interface Network {
  /** The namespace at the middle, and for each far one its name and the middle's address on its wire. */
  hub: string;
  hosts: { name: string; hubAddress: string }[];
  /** Drops, or lets through again, all packets between the middle and the far hosts. */
  partition(isCut: boolean): void;
  close(): void;
}

export function canBuildNetwork(): boolean {
  return (
    process.getuid?.() === 0 &&
    ['ip', 'nft', 'wirefilter', 'vde_plug', 'dpipe'].every((tool) => spawnSync('which', [tool]).status === 0)
  );
}

function run(command: string): void {
  const [program, ...words] = command.split(' ');
  execFileSync(program, words, { stdio: 'pipe' });
}

/** No wire or address is in the machine's own namespace, so no packet can leave these. */
export async function buildNetwork(count: number, roundTripMs: number): Promise<Network> {
  const hub = `softmeans-${process.pid}`;
  const hosts = Array.from({ length: count }, (_, at) => ({ name: `${hub}-${at}`, hubAddress: `10.77.${at}.1` }));
  const wires: ReturnType<typeof spawn>[] = [];
  const close = (): void => {
    // dpipe ends its programs with itself.
    for (const wire of wires) wire.kill();
    for (const name of [hub, ...hosts.map((host) => host.name)]) spawnSync('ip', ['netns', 'delete', name]);
  };
  try {
    run(`ip netns add ${hub}`);
    run(`ip -n ${hub} link set lo up`);
    for (const [at, { name, hubAddress }] of hosts.entries()) {
      run(`ip netns add ${name}`);
      const ends = [
        [hub, hubAddress],
        [name, `10.77.${at}.2`],
      ];
      for (const [space, address] of ends) {
        run(`ip -n ${space} tuntap add wire${at} mode tap`);
        run(`ip -n ${space} address add ${address}/24 dev wire${at}`);
        run(`ip -n ${space} link set wire${at} up`);
      }
      const [near, far] = ends.map(([space]) => `ip netns exec ${space} vde_plug tap://wire${at}`);
      wires.push(
        spawn('dpipe', `${near} = wirefilter -d ${roundTripMs / 2} = ${far}`.split(' '), {
          stdio: 'ignore',
        }),
      );
      await once(wires[at], 'spawn');
    }
    await delay(500);
  } catch (error) {
    close();
    throw error;
  }
  const partition = (isCut: boolean): void => {
    const chains = ['input', 'output'].map(
      (hook) => `chain ${hook} { type filter hook ${hook} priority 0; ${hook[0]}ifname "wire*" drop; }`,
    );
    const rules = isCut ? `table inet cut {\n${chains.join('\n')}\n}\n` : 'delete table inet cut\n';
    execFileSync('ip', ['netns', 'exec', hub, 'nft', rules]);
  };
  return { hub, hosts, partition, close };
}
