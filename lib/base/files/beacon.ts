/**
 * Proof that a folder's owner is alive, for when its process id proves nothing: after the host name has changed, or from
 * another container. The owner listens on a socket file in the folder, and says nothing to those who connect. The kernel
 * refuses a connection only once that process has ended, however busy or suspended it is. Linux only.
 */
import { closeSync, openSync, readdirSync, readFileSync, renameSync, statfsSync } from "node:fs";
import { join } from "node:path";
import { systemCode } from "./failures.js";

const PREFIX = "owner-";

/** The `statfs` types of ext2 to ext4, XFS, Btrfs, F2FS, ZFS, tmpfs and overlayfs: no other machine has them mounted. */
const LOCAL_FILE_SYSTEMS = new Set([0xef53, 0x58465342, 0x9123683e, 0xf2f52010, 0x2fc12fc1, 0x01021994, 0x794c7630]);

/** A beacon is named for the running kernel, which all containers on a machine share. */
const beaconName = (): string => PREFIX + readFileSync("/proc/sys/kernel/random/boot_id", "latin1").trim();

/** The path of a socket may have only 107 bytes, so it is reached through a descriptor of its folder. */
const socketPath = (folder: number, name: string): string => `/proc/self/fd/${folder}/${name}`;

/** Lights a folder's beacon, and gives the function that puts it out. Where that cannot be done, the folder has none. */
export function lightBeacon(folder: string): () => void {
  let descriptor: number | undefined;
  let server: import("node:net").Server | undefined;
  const putOut = (): void => {
    server?.close();
    if (descriptor !== undefined) closeSync(descriptor);
    [server, descriptor] = [undefined, undefined];
  };
  try {
    const name = beaconName();
    descriptor = openSync(folder, "r");
    server = process.getBuiltinModule("net").createServer((socket) => socket.destroy());
    server
      .on("error", () => undefined)
      .listen({ path: socketPath(descriptor, "unlit"), exclusive: true })
      .unref();
    // A socket refuses connections until it listens, so it gets its name only then.
    if (server.listening) renameSync(join(folder, "unlit"), join(folder, name));
  } catch {
    putOut();
  }
  return putOut;
}

/** True only when the folder has a beacon, and its owner is known to have ended. */
export async function isBeaconOut(folder: string): Promise<boolean> {
  let descriptor: number | undefined;
  try {
    const name = readdirSync(folder).find((entry) => entry.startsWith(PREFIX));
    if (name === undefined) return false;
    // A socket of another kernel always refuses. That was an earlier boot, unless the disk is shared with other machines.
    if (name !== beaconName() && !LOCAL_FILE_SYSTEMS.has(statfsSync(folder).type)) return false;
    descriptor = openSync(folder, "r");
    return await refuses(socketPath(descriptor, name));
  } catch {
    return false;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

const refuses = (path: string): Promise<boolean> =>
  new Promise((resolve) => {
    const socket = process.getBuiltinModule("net").connect(path);
    socket.on("connect", () => (socket.destroy(), resolve(false)));
    socket.on("error", (error) => resolve(systemCode(error) === "ECONNREFUSED"));
  });
