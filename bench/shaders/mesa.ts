/** Mesa's compiler for AMD GPUs, which runs with no GPU behind a shim that stands in for the kernel's driver. */

import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** Debian 12's own Mesa has no shim for AMD. These are unpacked into a folder, so the system's Mesa stays as it is. */
const SUITE = 'bookworm-backports';
const PACKAGES = ['mesa-vulkan-drivers', 'mesa-drm-shim', 'libdrm2', 'libdrm-amdgpu1'];
const SOURCE = `deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] http://deb.debian.org/debian ${SUITE} main`;

const FOLDER: string = resolve('node_modules/.cache/softmeans-mesa');
const MANIFEST: string = join(FOLDER, 'radeon.json');

function library(name: string = ''): string {
  const folder = join(FOLDER, 'usr/lib');
  return join(folder, readdirSync(folder).find((own) => own.endsWith('-linux-gnu')) as string, name);
}

export function installMesa(): void {
  if (existsSync(MANIFEST)) return;
  if (!existsSync('/etc/debian_version'))
    throw new Error('The compiler comes from the packages of Debian 12. Run this there, or in a container of it.');
  const apt = join(FOLDER, 'apt');
  for (const part of ['lists/partial', 'archives/partial']) mkdirSync(join(apt, part), { recursive: true });
  writeFileSync(join(apt, 'sources.list'), `${SOURCE}\n`);
  const settings = [
    `Dir::Etc::SourceList=${join(apt, 'sources.list')}`,
    'Dir::Etc::SourceParts=-',
    `Dir::State::Lists=${join(apt, 'lists')}`,
    `Dir::Cache=${apt}`,
    'APT::Sandbox::User=root',
    'Acquire::Retries=3',
  ].map((setting) => `--option=${setting}`);
  const run = (tool: string, words: string[]): unknown => execFileSync(tool, words, { cwd: apt, stdio: [0, 2, 2] });
  run('apt-get', [...settings, '--quiet=2', 'update']);
  run('apt-get', [...settings, '--quiet=2', 'download', ...PACKAGES.map((name) => `${name}/${SUITE}`)]);
  for (const file of readdirSync(apt)) if (file.endsWith('.deb')) run('dpkg-deb', ['--extract', file, FOLDER]);
  rmSync(apt, { recursive: true });
  const driver = { api_version: '1.3.0', library_path: library('libvulkan_radeon.so') };
  writeFileSync(MANIFEST, JSON.stringify({ file_format_version: '1.0.0', ICD: driver }));
}

/** The environment in which Dawn finds such a GPU, and the driver prints each pipeline's machine code and figures. */
export function environmentOf(gpu: string): Record<string, string> {
  return {
    LD_LIBRARY_PATH: library(),
    LD_PRELOAD: library('libamdgpu_noop_drm_shim.so'),
    VK_ICD_FILENAMES: MANIFEST,
    AMDGPU_GPU_ID: gpu,
    MESA_SHADER_CACHE_DISABLE: 'true',
    RADV_DEBUG: 'shaderstats,asm,cs',
  };
}
