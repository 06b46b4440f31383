/** What is mounted where. The kernel answers this from memory, also while a mount hangs. */
import { readFileSync } from 'node:fs';
import { isSystemError } from '../model/errors.js';
import { folderOf, nameOf, pathFromBytes } from './paths.js';

export interface Mount {
  point: string;
  type: string;
  /** The mounts that stop answering together have the same. */
  disk: string;
  /** Whether a server or a program answers for it, and so may stop. */
  mayHang: boolean;
  /** Whether its files can change without this kernel's knowledge. */
  isRemote: boolean;
}

const NETWORK =
  /^(nfs4?|cifs|smb3|smbfs|9p|ceph|afs|coda|lustre|gfs2|ocfs2|beegfs|gpfs|pvfs2|virtiofs|vboxsf|prl_fs)$/;

/** A FUSE program names its own type, so only those known to serve local files count as local. */
const LOCAL_FUSE =
  /^(fuseblk.*|fuse\.(gocryptfs|encfs|cryfs|securefs|mergerfs|shfs|fuse-overlayfs|squashfuse|portal))$/;

/** The format is that of proc_pid_mountinfo(5). Spaces and the like are written in octal. */
function mountOf(line: string): Mount {
  const columns = line.split(' ');
  const [type = '', source = ''] = columns.slice(columns.indexOf('-', 6) + 1);
  const [, , device = '', , escaped = ''] = columns;
  const bytes = escaped.replace(/\\([0-7]{3})/g, (_, octal: string) =>
    String.fromCharCode(parseInt(octal, 8)),
  );
  const point = pathFromBytes(Buffer.from(bytes, 'latin1'));
  const [isNetwork, isFuse] = [NETWORK.test(type), type.startsWith('fuse')];
  const mayHang = point !== '/' && (isNetwork || isFuse || type === 'autofs');
  const server = isNetwork ? /^(\/\/[^/]+|.+:(?=\/))/.exec(source)?.[0] : undefined;
  // Each ZFS dataset, Btrfs subvolume and tmpfs has a device number, and there may be hundreds.
  const disk = server ?? (!mayHang && device.startsWith('0:') ? type : device);
  return { point, type, disk, mayHang, isRemote: isNetwork || (isFuse && !LOCAL_FUSE.test(type)) };
}

/** Stands in where the system has no table. macOS mounts shares and drives under /Volumes. */
function guessedMount(path: string): Mount {
  const point = /^\/Volumes\/[^/]+/.exec(path)?.[0] ?? '/';
  return { point, type: '', disk: point, mayHang: point !== '/', isRemote: false };
}

function readText(): string {
  try {
    return readFileSync('/proc/self/mountinfo', 'latin1');
  } catch (error) {
    if (!isSystemError(error)) throw error;
    return '';
  }
}

export class MountTable {
  readonly #text: string;
  /** Of several at one point, the last covers the others. */
  readonly #byPoint = new Map<string, Mount>();
  /** The names of the mounts that may hang, by the folder that they lie in. */
  readonly #hangingIn = new Map<string, string[]>();

  constructor(text = readText()) {
    this.#text = text;
    for (const mount of text.split('\n').filter(Boolean).map(mountOf))
      this.#byPoint.set(mount.point, mount);
    for (const { point, mayHang } of this.#byPoint.values()) {
      const folder = folderOf(point);
      if (mayHang) this.#hangingIn.set(folder, [...(this.mayHangIn(folder) ?? []), nameOf(point)]);
    }
  }

  /** The table as it is now: this very one, if nothing has changed. */
  reread(): MountTable {
    const text = readText();
    return text === this.#text ? this : new MountTable(text);
  }

  /** Where something was mounted or unmounted since an earlier table. */
  changesSince(earlier: MountTable): string[] {
    if (earlier === this) return [];
    const [old, fresh] = [new Set(earlier.#text.split('\n')), new Set(this.#text.split('\n'))];
    const changed = [...old, ...fresh].filter((line) => old.has(line) !== fresh.has(line));
    return changed.map((line) => mountOf(line).point);
  }

  /** An automounter's entry only waits for a mount. */
  isMounted(point: string): boolean {
    if (point === '/') return true;
    const mount = this.#byPoint.size > 0 ? this.#byPoint.get(point) : guessedMount(point);
    return mount?.point === point && mount.type !== 'autofs';
  }

  hasDisk(disk: string): boolean {
    if (this.#byPoint.size === 0 || disk === '/') return true;
    return [...this.#byPoint.values()].some((mount) => mount.disk === disk);
  }

  /** The names in a folder at which something is mounted that may hang. */
  mayHangIn(folder: string): string[] | undefined {
    return this.#hangingIn.get(folder);
  }

  /** Every mount point but the topmost. */
  get points(): string[] {
    return [...this.#byPoint.keys()].filter((point) => point !== '/');
  }

  /** The mount that a path lies on. The path has no links. */
  holding(path: string): Mount {
    for (let above = path; ; above = folderOf(above)) {
      const mount = this.#byPoint.get(above);
      if (mount) return mount;
      if (above === '/') return guessedMount(path);
    }
  }

  /** The mount that a call on a path waits for: its own, or one on the way there that may hang. */
  answeringFor(path: string): Mount {
    const own = this.holding(path);
    for (let mount = own; mount.point !== '/'; mount = this.holding(folderOf(mount.point)))
      if (mount.mayHang) return mount;
    return own;
  }
}
