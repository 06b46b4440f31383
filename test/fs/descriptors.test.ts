import { execFileSync } from 'node:child_process';
import { closeSync, openSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { getAttributeSync } from '@napi-rs/xattr';
import { describe, expect, it, onTestFinished } from 'vitest';
import { lock, tryLock } from '../../src/fs/lock.js';
import { readInto, readSmallFile } from '../../src/fs/small-file.js';
import { getXattr, listXattrs, removeXattr, setXattr } from '../../src/fs/xattr.js';
import { scratch, write } from '../support/sandbox.js';

const newFile = () => write(join(scratch(), 'a'), 'content');
const withCode = (code) => expect.objectContaining({ code });

function opened(file) {
  const fd = openSync(file);
  onTestFinished(() => closeSync(fd));
  return fd;
}

describe('locks', () => {
  it('pass to a waiter when the holder closes', async () => {
    const file = newFile();
    const holder = openSync(file);
    expect([tryLock(holder), tryLock(opened(file))]).toEqual([true, false]);
    const waiting = lock(opened(file));
    closeSync(holder);
    await waiting;
    expect(tryLock(opened(file))).toBe(false);
  });

  it('stop waiting on a signal', async () => {
    const file = newFile();
    await lock(opened(file));
    await expect(lock(opened(file), AbortSignal.abort())).rejects.toThrow('aborted');
  });
});

describe('small files', () => {
  it('are read up to the limit', () => {
    expect(String(readSmallFile(newFile(), 7))).toBe('content');
    expect(() => readSmallFile(newFile(), 6)).toThrow(withCode('LIMIT'));
    expect(String(readInto(opened(newFile()), Buffer.alloc(9), 3))).toBe('tent');
  });

  it('are never a FIFO, a folder or a link', () => {
    const file = newFile();
    execFileSync('mkfifo', [`${file}.fifo`]);
    symlinkSync(file, `${file}.link`);
    expect(() => readSmallFile(`${file}.fifo`, 9)).toThrow('not a regular file');
    expect(() => readSmallFile(scratch(), 9)).toThrow('not a regular file');
    expect(() => readSmallFile(`${file}.link`, 9)).toThrow(withCode('ELOOP'));
  });
});

describe('extended attributes', () => {
  it('are what another library sees', () => {
    const file = newFile();
    setXattr(opened(file), 'user.é', Buffer.from('a\0b'));
    expect(String(getAttributeSync(file, 'user.é'))).toBe('a\0b');
  });

  it('tell empty from absent, under any name', () => {
    const [fd, name] = [opened(newFile()), 'user.\udcff'];
    setXattr(fd, name, Buffer.alloc(0));
    expect(listXattrs(fd)).toContain(name);
    expect(getXattr(fd, name)).toHaveLength(0);
    removeXattr(fd, name);
    removeXattr(fd, name);
    expect(getXattr(fd, name)).toBeUndefined();
  });

  it('fail with the code of the system', () => {
    expect(() => getXattr(-1, 'user.a')).toThrow(withCode('EBADF'));
  });
});
