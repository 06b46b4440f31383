import { expect, test } from 'vitest';
import { MountTable } from '../../src/fs/mount-table.js';

const LINES = [
  '1 0 8:1 / / rw - ext4 /dev/sda1 rw',
  '2 1 0:40 / /mnt/my\\040nas rw shared:5 master:1 - nfs4 nas:/photos rw',
  '3 1 0:41 / /mnt/music rw - nfs4 nas:/music rw',
  '4 2 0:42 / /mnt/my\\040nas/tmp rw - tmpfs none rw',
  '5 1 0:43 / /mnt/ssh rw - fuse.sshfs me@host: rw',
  '6 1 8:17 / /mnt/ntfs rw - fuseblk /dev/sdb1 rw',
  '7 1 0:44 / /mnt/auto rw - autofs systemd-1 rw',
  '8 1 0:45 / /tank/a rw - zfs tank/a rw',
  '9 1 0:46 / /mnt/smb rw - cifs //server/share rw',
];
const table = new MountTable(LINES.join('\n'));

test.each([
  ['/home/me', { point: '/', mayHang: false, isRemote: false }],
  ['/mnt/my nas/2019', { point: '/mnt/my nas', disk: 'nas:', mayHang: true, isRemote: true }],
  ['/mnt/my nas/tmp/x', { point: '/mnt/my nas' }],
  ['/mnt/music', { disk: 'nas:' }],
  ['/mnt/musical', { point: '/' }],
  ['/mnt/ssh/x', { disk: '0:43', mayHang: true, isRemote: true }],
  ['/mnt/ntfs/x', { mayHang: true, isRemote: false }],
  ['/tank/a/x', { disk: 'zfs', mayHang: false }],
  ['/mnt/smb', { disk: '//server', isRemote: true }],
])('a call on %s waits for the right mount', (path, mount) => {
  expect(table.answeringFor(path)).toMatchObject(mount);
});

test('an automount counts as mounted only once its drive is', () => {
  const later = new MountTable(
    [...LINES, '10 7 8:33 / /mnt/auto rw - ext4 /dev/sdc1 rw'].join('\n'),
  );
  expect([table.isMounted('/mnt/auto'), later.isMounted('/mnt/auto')]).toEqual([false, true]);
  expect(later.changesSince(table)).toEqual(['/mnt/auto']);
});
