// The plainest of static hosts. It serves playground/dist from a folder, and sends no headers for isolation.

import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";

const FOLDER = "/course/week-1/";
const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

export interface Host {
  url: string;
  /** Each file that has been fetched, by the page or by a worker. */
  served: Map<string, Buffer>;
  /** The host answers 404 for these files. */
  missing: Set<string>;
  close(): void;
}

export async function startHost(): Promise<Host> {
  const [served, missing] = [new Map<string, Buffer>(), new Set<string>()];
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url ?? "", "http://localhost");
    const name = pathname.slice(FOLDER.length) || "index.html";
    const isOurs = pathname.startsWith(FOLDER) && !missing.has(name);
    const content = isOurs && (await readFile(join("dist", name)).catch(() => undefined));
    if (!content) return void response.writeHead(404).end();
    served.set(name, content);
    response.writeHead(200, { "Content-Type": TYPES[extname(name)] ?? "application/octet-stream" }).end(content);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  return {
    url: `http://127.0.0.1:${port}${FOLDER}`,
    served,
    missing,
    close: () => server.close().closeAllConnections(),
  };
}
