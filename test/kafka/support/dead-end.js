import { once } from "node:events";
import { createServer } from "node:net";

/** A loopback address that hangs up on every caller. The port stays taken, so that no broker can come to have it. */
export async function deadEnd() {
  const server = createServer((socket) => socket.destroy());
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return `127.0.0.1:${server.address().port}`;
}
