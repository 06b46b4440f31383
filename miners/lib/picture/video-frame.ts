/** A frame of a video, through the system's ffmpeg. */
import { spawn } from 'node:child_process';
import type { Limits } from '../../../src/model/limits.js';
import type { MinedFile, Preview } from '../../../src/model/miner.js';

/** Only these are read. Playlists and other formats that name further files are not among them. */
const DEMUXERS = 'mov,matroska,avi,asf,ogg,mpeg,mpegvideo,mpegts,flv,mxf,dv,wtv,rm';

/** The first frame is often black. A shorter video has none at this time, and gives its first. */
const SECONDS_TO_TRY = [3, 0];
const NOT_INSTALLED = 127;

/**
 * Ending a worker does not end its children, but it closes their standard input, as the end of the
 * process does. The shell waits for that, and kills its process group.
 */
const TIED_TO_INPUT = `exec 4<&0
ffmpeg "$@" & job=$!
(read _ <&4; kill -9 0) >&- &
wait $job; status=$?
kill -9 $!; wait
exit $status`;

function argumentsFor(seconds: number, size: number): string[] {
  // Pixels are made square first, and a small video is not enlarged.
  const fit = `scale=iw*sar:ih,scale='min(${size},iw)':'min(${size},ih)':force_original_aspect_ratio=decrease`;
  return [
    ...['-nostdin', '-v', 'quiet', '-threads', '1', '-max_pixels', '70000000'],
    ...['-protocol_whitelist', 'file', '-format_whitelist', DEMUXERS],
    ...(seconds ? ['-ss', String(seconds)] : []),
    ...['-i', 'file:/dev/fd/3', '-map', '0:V:0', '-frames:v', '1', '-filter_threads', '1'],
    ...['-vf', fit, '-pix_fmt', 'rgb24', '-c:v', 'png', '-compression_level', '0'],
    ...['-threads', '1', '-f', 'image2pipe', 'pipe:1'],
  ];
}

function frameAt(file: MinedFile, seconds: number, size: number, limits: Limits): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const child = spawn('/bin/sh', ['-c', TIED_TO_INPUT, 'sh', ...argumentsFor(seconds, size)], {
      stdio: ['pipe', 'pipe', 'ignore', file.fd],
      detached: true,
      // Both tries end before the worker's own time is up.
      timeout: Math.min(Math.ceil(limits.timeout * 400), 2 ** 31 - 1),
      killSignal: 'SIGKILL',
    });
    const chunks: Buffer[] = [];
    child.stdout?.on('data', (chunk: Buffer) => chunks.push(chunk));
    child.on('error', reject).on('close', (status) => {
      if (status !== NOT_INSTALLED) return resolve(Buffer.concat(status === 0 ? chunks : []));
      // As a system error, it is not held against the file.
      reject(
        Object.assign(new Error('ffmpeg is not installed'), { code: 'ENOENT', syscall: 'spawn' }),
      );
    });
  });
}

export async function videoFrame(
  file: MinedFile,
  size: number,
  limits: Limits,
): Promise<Preview | undefined> {
  for (const seconds of SECONDS_TO_TRY) {
    const image = await frameAt(file, seconds, size, limits);
    if (image.length > 0) return { image };
  }
  return undefined;
}
