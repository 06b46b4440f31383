// `npm start -- ARGS`: builds if needed, then runs the command in the folder where npm was called.
await import('./build.js');
process.chdir(process.env.INIT_CWD ?? '.');
await import('../dist/src/cli/launch.cjs');
