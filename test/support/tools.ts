// Outside tools for tests: installed into the git-ignored .tools/ on first use, run on loopback.
export { installNpm, installPip, installTool, run } from './tools/install.js';
export { freePort, startServer, type Server } from './tools/server.js';
export { findJava, findOnPath, MissingToolchain } from './tools/toolchains.js';
export { useTool } from './tools/use-tool.js';
